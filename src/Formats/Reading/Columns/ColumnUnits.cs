using System.Globalization;
using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Brings the quantities of a column to one unit, or refuses a column that has no one unit.</summary>
internal static partial class ColumnUnits
{
    /// <summary>The power of ten that a suffix such as bn stands for.</summary>
    private static int? Multiplier(string suffix) =>
        suffix switch
        {
            "" => 0,
            "k" or "K" => 3,
            "m" or "M" or "mn" => 6,
            "B" or "bn" or "G" => 9,
            "T" or "tn" => 12,
            _ => null,
        };

    /// <summary>That of a metric prefix. What is left is micro, in any of its spellings.</summary>
    private static int Prefix(string prefix) =>
        prefix switch
        {
            "p" => -12,
            "n" => -9,
            "m" => -3,
            "c" => -2,
            "" => 0,
            "h" => 2,
            "k" => 3,
            "M" => 6,
            "G" => 9,
            _ => -6,
        };

    /// <summary>Scales the values by any multipliers or metric prefixes, and says what became of the suffixes.</summary>
    /// <param name="column">The column as it is written.</param>
    /// <param name="quantities">The parts of each cell; null where it is a plain number or missing.</param>
    /// <param name="values">The numbers of the cells, with NaN for the missing ones.</param>
    /// <param name="notes">Receives the notes.</param>
    public static void Apply(Column column, Quantity?[] quantities, double[] values, List<string> notes)
    {
        string Suffix(int row) => quantities[row]?.Suffix ?? "";

        // Zero is the same in every unit.
        var rows = Enumerable
            .Range(0, values.Length)
            .Where(row => !double.IsNaN(values[row]) && (values[row] != 0 || Suffix(row) != ""))
            .ToLookup(Suffix);
        var suffixes = rows.OrderByDescending(group => group.Count()).Select(group => group.Key).ToList();
        var marked = suffixes.FindAll(suffix => suffix != "").ConvertAll(suffix => rows[suffix].First());
        if (marked is not [var example, ..])
        {
            return;
        }

        string Reading() => $"{Wording.Quote(column.Cells[example])} was read as {Wording.Number(values[example])}";
        if (AreMultipliers(column, quantities, values, rows))
        {
            Scale(values, rows, suffix => Multiplier(suffix) ?? 0);
            notes.Add($"Letters after the numbers are multipliers: {Reading()}.");
        }
        else if (suffixes is [var unit])
        {
            notes.Add($"The values are in {Wording.Quote(unit)}, as written: {Reading()}.");
        }
        else if (rows.Contains("") && marked.TrueForAll(row => quantities[row]?.MayBeFlagged == true))
        {
            var count = values.Where((value, row) => !double.IsNaN(value) && Suffix(row) != "").Count();
            notes.Add($"Left out the flags of {Wording.Count(count, "value")}: {Reading()}.");
        }
        else if (suffixes.Select(suffix => Metric().Match(suffix)).DistinctBy(BaseUnit).ToList() is [{ Success: true }])
        {
            static int Power(string suffix) => Prefix(Metric().Match(suffix).Groups["prefix"].Value);
            Scale(values, rows, suffix => Power(suffix) - Power(suffixes[0]));
            example = marked[1];
            notes.Add($"The values were all brought to {Wording.Quote(suffixes[0])}: {Reading()}.");
        }
        else
        {
            throw Mixed(column, rows[suffixes[^1]].First(), rows[suffixes[0]].First());
        }
    }

    /// <summary>The refusal of a cell whose unit or currency is not that of a usual one.</summary>
    public static InvalidInputException Mixed(Column column, int odd, int usual) =>
        new(
            $"{column.Locate(odd)}: {Wording.Quote(column.Cells[odd])} is not a number in the unit or currency of {Wording.Quote(column.Cells[usual])} on line {column.Line(usual)}. "
                + $"Write the column in one unit, or if that cell stands for a missing value, add {MissingCodes.Option(column.Cells[odd])}."
                + (
                    odd == 0 && column.Name is null
                        ? $" If it names the column, add {Setting.HeaderLine.Is(column.Line(odd))}."
                        : ""
                )
        );

    private static bool AreMultipliers(
        Column column,
        Quantity?[] quantities,
        double[] values,
        ILookup<string, int> rows
    )
    {
        if (!rows.All(group => Multiplier(group.Key) is not null))
        {
            return false;
        }

        if (quantities.Any(quantity => quantity is { Currency: not "" }))
        {
            return true;
        }

        // Without a currency, 5m is metres, and 290 K and 1.5T are kelvins and teslas.
        if (rows.Contains("m"))
        {
            return false;
        }

        if (rows.Count == 1)
        {
            var only = rows.First();
            return only.Key is not ("T" or "G")
                && quantities[only.First()] is { Spaced: false }
                && !(only.Key == "K" && Temperature().IsMatch(column.Name ?? ""));
        }

        // 950 beside 1.2K is a change of multiplier, but 273 beside 274K is a lost unit, and 85 beside 3 M a mark.
        double Size(IEnumerable<int> group) => group.Average(row => Math.Log10(Math.Abs(values[row]) + 1));
        return !rows.Contains("")
            || rows.Count > 2
            || (
                rows.First(group => group.Key != "") is var marked
                && Size(rows[""]) > Math.Max(Size(marked) + 0.3, Multiplier(marked.Key) - 2 ?? 0)
            );
    }

    // Through text, since 1.1 * 1000 is not 1100.
    private static void Scale(double[] values, ILookup<string, int> rows, Func<string, int> power)
    {
        foreach (var group in rows)
        {
            var factor = Math.Pow(10, power(group.Key));
            foreach (var row in group)
            {
                values[row] = Cell.Number((values[row] * factor).ToString("G15", CultureInfo.InvariantCulture));
            }
        }
    }

    private static string BaseUnit(Match metric) => metric.Groups["unit"].Value;

    [GeneratedRegex(
        @"^(?<prefix>[pnu\u00B5\uFFFD\u03BCmchkMG]?)(?<unit>m|s|g|V|A|W|Wh|Hz|Pa|N|J|l|L|bar|[Oo]hm|\u03A9|\u2126)$"
    )]
    private static partial Regex Metric();

    [GeneratedRegex("(?i:temp|kelvin)|^T([^a-z]|$)", RegexOptions.CultureInvariant)]
    private static partial Regex Temperature();
}
