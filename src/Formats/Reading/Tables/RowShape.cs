using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>What a file's rows of data have in common, against which any one row can be judged.</summary>
internal sealed partial class RowShape
{
    private const int SampleSize = 2000;
    private const double OrderedShare = 0.9;
    private const int FewestSteps = 6;
    private const int LongestFootnoteMark = 4;

    private readonly MissingCodes codes;
    private readonly int[] emptyColumns;

    public RowShape(List<Row> rows, MissingCodes codes)
    {
        this.codes = codes;
        var stride = (rows.Count / SampleSize) + 1;
        var valued = rows.Where((row, i) => i % stride == 0 && row.Cells.Any(Cell.LooksLikeValue)).ToList();
        if (valued.Count == 0)
        {
            valued = rows.FindAll(row => row.Cells.Any(Cell.LooksLikeValue));
        }

        Width = valued
            .CountBy(row => row.Cells.Length)
            .OrderByDescending(group => group.Value)
            .ThenByDescending(group => group.Key)
            .FirstOrDefault()
            .Key;
        var usual = valued.FindAll(row => row.Cells.Length == Width);
        IEnumerable<string> Cells(int i) => usual.Select(row => row[i]).Where(cell => !codes.Contains(cell));

        ValueColumns = [.. Enumerable.Range(0, Width).Where(i => Cell.Mostly(Cells(i), Cell.LooksLikeValue))];
        emptyColumns = [.. Enumerable.Range(0, Width).Where(i => 2 * usual.Count(row => row[i] == "") > usual.Count)];
        Filled = 1 + ValueColumns.Except(emptyColumns).DefaultIfEmpty(ValueColumns.FirstOrDefault()).Max();
        if (ValueColumns.Length > 1)
        {
            int? ordered = IsOrdered(Cells(ValueColumns[0])) ? ValueColumns[0] : null;
            Key = ValueColumns.Cast<int?>().FirstOrDefault(i => Cell.Mostly(Cells(i ?? 0), IsSpelledTime)) ?? ordered;
        }
    }

    /// <summary>The usual number of cells.</summary>
    public int Width { get; }

    /// <summary>The number of cells up to the last that usually holds a value.</summary>
    public int Filled { get; }

    /// <summary>The columns, from 0, that hold numbers or times.</summary>
    public int[] ValueColumns { get; }

    /// <summary>The column that labels the rows with times or an index, if there is one.</summary>
    public int? Key { get; }

    /// <summary>Whether a row starts like data, or holds nothing but values, errors and marks for missing ones.</summary>
    public bool IsData(Row row)
    {
        var first = ValueColumns.Select(i => row[i]).FirstOrDefault(cell => !Cell.IsMissing(cell));
        if (first is null)
        {
            return ValueColumns.Any(i => row[i].Length > 0) || (ValueColumns.Length > 0 && row.Cells is [""]);
        }

        return Cell.LooksLikeValue(first) ? !Units.AreFieldTypes(row) : !ValueColumns.Any(i => IsWord(row[i]));
    }

    /// <summary>Whether a row is like data in every cell.</summary>
    public bool IsComplete(Row row) =>
        row.Width >= Filled
        && row.Width <= Width
        && IsData(row)
        && !ValueColumns.Any(i => IsWord(row[i]))
        && !HasStrayText(row);

    /// <summary>Whether a row starts like data and has a number beside its first value, as an instrument's settings seldom do.</summary>
    public bool IsSample(Row row) =>
        IsData(row) && !HasStrayText(row) && ValueColumns.Skip(1).Any(i => Cell.LooksLikeValue(row[i]));

    /// <summary>Whether a row is data whose time is oddly written, like Dec-25p for a provisional month.</summary>
    public bool HasOddLabel(Row row)
    {
        if (Key is not { } key || row.Width > Width || IsSetting(row) || IsSummary(row) || Units.AreFieldTypes(row))
        {
            return false;
        }

        var label = row[key];
        var isMarked = Enumerable
            .Range(1, LongestFootnoteMark)
            .Any(mark => mark < label.Length && IsSpelledTime(label[..^mark].TrimEnd()));
        if (!Numbers(row).Any())
        {
            return isMarked && ValueColumns.All(i => i == key || !IsWord(row[i]));
        }

        // "Channel 12" is a setting, but "FY2020" and "12 noon" are times.
        return isMarked
            || Cell.LooksLikeValue(label)
            || label is [>= '0' and <= '9', ..]
            || Year().IsMatch(label)
            || DateSpelling.Month(string.Concat(label.TakeWhile(char.IsLetter))) > 0;
    }

    /// <summary>Whether a row without a label has numbers for at least half of its values, whatever the others are.</summary>
    public bool IsMostlyNumbers(Row row) =>
        Key is null
        && row.Width <= Width
        && 2 * Numbers(row).Count() >= ValueColumns.Length
        && !IsSetting(row)
        && !IsSummary(row)
        && !Units.AreFieldTypes(row);

    /// <summary>Whether a row has a word over every column that usually holds a value.</summary>
    public bool IsWords(Row row) =>
        row.Width >= Filled && ValueColumns.All(i => IsWord(row[i]) || (row[i] == "" && (i == 0 || i >= Filled)));

    /// <summary>The cells of a row that hold numbers where the data do, leaving out its label.</summary>
    public IEnumerable<string> Numbers(Row row) =>
        ValueColumns.Where(i => i != Key).Select(i => row[i]).Where(Cell.LooksLikeValue);

    /// <summary>The columns in which a row has text where the data have values.</summary>
    public List<int> Words(Row row) => [.. ValueColumns.Where(i => row[i] != "" && !Cell.LooksLikeValue(row[i]))];

    /// <summary>Whether a row is labelled as a total, a mean or the like.</summary>
    public static bool IsSummary(Row row) => Summary().IsMatch(Array.Find(row.Cells, cell => cell != "") ?? "");

    /// <summary>Whether a row is like "DT= 0.01" or "Gain: 10".</summary>
    public static bool IsSetting(Row row) =>
        row.Cells.Any(cell => cell is [_, .., '=' or ':'] or "=") && row.Cells.Any(Cell.LooksLikeValue);

    private bool IsWord(string cell) =>
        !Cell.IsMissing(cell) && !Cell.LooksLikeValue(cell) && !Cell.IsError(cell) && !codes.Contains(cell);

    private bool HasStrayText(Row row) => emptyColumns.Any(i => i < Filled && IsWord(row[i]));

    private static bool IsSpelledTime(string cell) => !Cell.IsNumber(cell) && IsoTime.LooksLikeTime(cell);

    private static bool IsOrdered(IEnumerable<string> cells)
    {
        var numbers = cells.Select(Cell.Number).Where(double.IsFinite).ToList();
        var steps = numbers.Zip(numbers.Skip(1), (before, after) => after - before).ToList();
        var rises = steps.Count(step => step > 0);
        var falls = steps.Count(step => step < 0);

        // A few values may rise by chance, but not by equal steps.
        return Spacing.IsMostlyEven([.. numbers])
            || (rises + falls >= FewestSteps && Math.Max(rises, falls) >= OrderedShare * (rises + falls));
    }

    [GeneratedRegex(
        @"^((grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|median|min(imum)?|max(imum)?|std|st\.? ?dev|sd|count)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Summary();

    [GeneratedRegex("(?<![0-9])(1[5-9]|20)[0-9]{2}(?![0-9])")]
    private static partial Regex Year();
}
