namespace SdeCluster.Inference.Sweeps;

/// <summary>How kernels, transforms and other choices are spelt on the command line and in files.</summary>
internal static class Names
{
    public static string Of<T>(T value)
        where T : struct, Enum => Spell(value.ToString());

    /// <summary>The spelling of an enumeration's member.</summary>
    public static string Spell(string member) => member.ToLowerInvariant();

    public static string All<T>()
        where T : struct, Enum => string.Join(", ", Enum.GetValues<T>().Select(Of));

    public static T Parse<T>(string option, string text)
        where T : struct, Enum
    {
        var matches = Enum.GetValues<T>().Where(value => Of(value).Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)).ToList();
        return matches is [var match] ? match : throw new InvalidInputException($"{option} does not know '{text}'. Choose from {All<T>()}.");
    }
}
