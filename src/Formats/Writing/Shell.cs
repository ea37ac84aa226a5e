namespace SdeCluster.Formats.Writing;

/// <summary>Writes commands that a user can paste into a POSIX shell.</summary>
internal static class Shell
{
    public static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "_-+.,:/=@".Contains(c))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public static string Command(IEnumerable<string> arguments) =>
        string.Join(' ', arguments.Select(Quote).Prepend("sde"));
}
