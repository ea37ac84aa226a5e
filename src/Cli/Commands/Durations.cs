using System.Globalization;

namespace SdeCluster.Cli.Commands;

/// <summary>Reads lengths of time such as 90s, 10m, 2h and 30d.</summary>
internal static class Durations
{
    private static readonly Dictionary<string, double> s_secondsByUnit = new(StringComparer.OrdinalIgnoreCase)
    {
        ["s"] = 1,
        ["m"] = 60,
        ["min"] = 60,
        ["h"] = 3600,
        ["d"] = 86_400,
    };

    /// <summary>Null unless it is a number and a unit.</summary>
    public static double? Seconds(string text)
    {
        var number = string.Concat(text.TakeWhile(letter => !char.IsLetter(letter)));
        return
            double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
            && s_secondsByUnit.TryGetValue(text[number.Length..], out var seconds)
            ? count * seconds
            : null;
    }
}
