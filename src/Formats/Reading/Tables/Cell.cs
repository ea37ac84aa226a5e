using System.Globalization;
using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>What the text of one cell means, whatever the machine's locale.</summary>
internal static partial class Cell
{
    private const int SampleSize = 1000;

    private static readonly HashSet<string> MissingMarks = new(
        "NA N/A #N/A <NA> NaN -NaN null None missing n.a. #NV #N/D ? . .. ... - -- --- \u2013 \u2014 \u2026 \uFFFD".Split(
            ' '
        ),
        StringComparer.OrdinalIgnoreCase
    );

    public static bool IsMissing(string cell) =>
        cell switch
        {
            [.., >= '0' and <= '9'] => false,
            [':', ..] => FlaggedColon().IsMatch(cell),
            _ => !cell.AsSpan().ContainsAnyExcept('*') || MissingMarks.Contains(cell),
        };

    /// <summary>Whether a cell is a spreadsheet's error in any language, such as #DIV/0! or #WERT!.</summary>
    public static bool IsError(string cell) => cell is ['#', ..] && Error().IsMatch(cell);

    /// <summary>Damaged numbers such as ?0.2 count too, so that they are reported and not skipped as a title.</summary>
    public static bool LooksLikeValue(string cell) =>
        IsNumber(cell)
        || DamagedNumber().IsMatch(cell)
        || IsoTime.LooksLikeTime(cell)
        || Quantity.Parse(cell) is { IsFamiliar: true };

    public static bool IsNumber(string cell) => !double.IsNaN(Number(cell));

    /// <summary>The number in a cell, with a decimal point or comma and perhaps a Fortran exponent; else NaN.</summary>
    public static double Number(string cell)
    {
        if (double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
        {
            return value;
        }

        if (Grouped().Match(cell) is { Success: true } grouped)
        {
            cell = cell.Replace(grouped.Groups["mark"].Value, "", StringComparison.Ordinal);
        }

        var plain = cell.ToUpperInvariant()
            .Replace(',', '.')
            .Replace('\u2212', '-')
            .Replace('\u2013', '-')
            .Replace('D', 'E');
        return plain switch
        {
            "INF" or "+INF" or "\u221E" => double.PositiveInfinity,
            "-INF" or "-\u221E" => double.NegativeInfinity,
            _ => double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
                ? value
                : double.NaN,
        };
    }

    /// <summary>The decimal mark that a number has, or that its thousands separators imply.</summary>
    public static char? DecimalMark(string number) =>
        number.AsSpan().LastIndexOfAny('.', ',') switch
        {
            < 0 => null,
            var last when number.IndexOf(number[last]) == last => number[last],
            var last => number[last] == '.' ? ',' : '.',
        };

    /// <summary>Whether at least half of the cells that are not missing pass a test, judged on an even sample of them.</summary>
    public static bool Mostly(IEnumerable<string> cells, Func<string, bool> test)
    {
        var present = cells.Where(cell => !IsMissing(cell));
        var stride = (present.Count() / SampleSize) + 1;
        var sample = present.Where((_, i) => i % stride == 0).ToList();
        return sample.Count > 0 && 2 * sample.Count(test) >= sample.Count;
    }

    // Eurostat writes a colon for a missing value, and may add the reason as a flag.
    [GeneratedRegex("^: ?(@?[a-zA-Z]{1,3})?$")]
    private static partial Regex FlaggedColon();

    [GeneratedRegex(@"^#(N/[AD]|NV|GETTING_DATA|[\u00A1\u00BF\uFFFD]?\p{Lu}[\p{Lu}/0]{2,11}[!?])$")]
    private static partial Regex Error();

    [GeneratedRegex(@"^[^\p{L}0-9]*[0-9](?!.*\p{L}{3})")]
    private static partial Regex DamagedNumber();

    // A lone comma or point before three digits is left to the column to settle.
    [GeneratedRegex(
        @"^[-+\u2212]?[1-9][0-9]{0,2}(?![.,][0-9]{3}$)(?<mark>[.,' \u00A0\uFFFD\u202F\u2009\u2019])[0-9]{3}(\k<mark>[0-9]{3})*((?!\k<mark>)[.,][0-9]+)?$"
    )]
    private static partial Regex Grouped();
}
