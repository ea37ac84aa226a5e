using System.Globalization;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Inference.Sweeps;

/// <summary>Lists of M written as 10..70, 10..70:5, 10,24,49 or 30.</summary>
internal static class BasesSyntax
{
    public static int[] Parse(string text) =>
        [.. text.Split(',').SelectMany(part => ParseRange(part, text)).Distinct().Order()];

    public static string Format(IReadOnlyList<int> bases)
    {
        var step = bases.Count > 2 ? bases[1] - bases[0] : 0;
        var even = step > 0 && bases.Index().All(entry => entry.Item == bases[0] + (entry.Index * step));
        return even ? $"{bases[0]}..{bases[^1]}{(step > 1 ? $":{step}" : "")}" : string.Join(',', bases);
    }

    private static IEnumerable<int> ParseRange(string part, string text)
    {
        int Number(string digits) =>
            int.TryParse(digits, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value)
                ? value
                : throw Unreadable(text);

        var (first, last, step) = part.Split("..") switch
        {
            [var only] => (Number(only), Number(only), 1),
            [var from, var rest] when rest.Split(':') is [var to, var by] => (Number(from), Number(to), Number(by)),
            [var from, var to] => (Number(from), Number(to), 1),
            _ => throw Unreadable(text),
        };
        SettingsRules.Within(Setting.Bases, first, 1, SettingsRules.MostBases);
        SettingsRules.Within(Setting.Bases, last, 1, SettingsRules.MostBases);
        SettingsRules.Require(
            first <= last && step > 0,
            $"{Setting.Bases} '{text}' is empty. Put the smaller number first and use a positive step, as in 10..70:5."
        );
        return Enumerable.Range(0, ((last - first) / step) + 1).Select(i => first + (i * step));
    }

    private static InvalidInputException Unreadable(string text) =>
        new(
            $"{Setting.Bases} cannot read '{text}'. Write a range (10..70), a range with a step (10..70:5), a list (10,24,49) or one number."
        );
}
