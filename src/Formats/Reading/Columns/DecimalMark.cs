using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Settles cells like 1,234 and 1.234 by the rest of their column, or else by the rest of the file.</summary>
internal static partial class DecimalMark
{
    private const int SampleSize = 1000;

    /// <summary>Whether a number's only mark could be a decimal mark or a thousands separator.</summary>
    public static bool IsDoubtful(string cell) => cell is [.., '.' or ',', _, _, _] && OneGroup().IsMatch(cell);

    /// <summary>Corrects the values whose only mark separates thousands.</summary>
    public static void Apply(Table table, Column column, double[] values, string? option, List<string> notes)
    {
        char? declared = option switch
        {
            "point" => '.',
            "comma" => ',',
            _ => null,
        };
        var present = Enumerable.Range(0, values.Length).Where(row => !double.IsNaN(values[row])).ToList();
        var doubtful = present.FindAll(row => IsDoubtful(column.Cells[row]));
        var certain = present
            .Where(row => !IsDoubtful(column.Cells[row]))
            .ToLookup(row => Cell.DecimalMark(column.Cells[row]));
        var (commas, points) = (certain[','].ToList(), certain['.'].ToList());
        if (commas.Count > 0 && points.Count > 0)
        {
            var odd = commas.Count <= points.Count ? commas[0] : points[0];
            throw new InvalidInputException(
                $"{column.Locate(odd)}: {Wording.Quote(column.Cells[odd])} is in a column that mixes decimal commas and points. Use one decimal mark."
            );
        }

        var mark = declared
            ?? (
                commas.Count > 0 ? ','
                : points.Count > 0 || doubtful.Count == 0 ? '.'
                : OfOtherColumns(table, column) ?? Judge(column, values, doubtful, [.. certain[null]])
            );
        var grouped = doubtful.FindAll(row => !column.Cells[row].Contains(mark));
        foreach (var row in grouped)
        {
            values[row] = Cell.Number(column.Cells[row].Remove(column.Cells[row].Length - 4, 1));
        }

        if (grouped is [var first, ..])
        {
            notes.Add(
                $"{(mark == '.' ? "Commas" : "Points")} separate thousands: {Wording.Quote(column.Cells[first])} was read as {Wording.Number(values[first])}."
            );
        }
        else if (mark == ',' && commas.Concat(doubtful).FirstOrDefault(-1) is >= 0 and var example)
        {
            notes.Add(
                $"Commas are decimal marks: {Wording.Quote(column.Cells[example])} was read as {Wording.Number(values[example])}."
            );
        }
    }

    /// <summary>The mark that the other columns' numbers show, if they agree.</summary>
    private static char? OfOtherColumns(Table table, Column column)
    {
        // Times are left out: 2020.01 and 31.12 have their point whatever the decimal mark is.
        var marks = table
            .Columns.Where(other => other.Number != column.Number && !TimeNames.IsTime(other.Name))
            .SelectMany(other => other.Cells.Where((_, row) => row % ((other.Cells.Length / SampleSize) + 1) == 0))
            .Select(cell => Cell.IsNumber(cell) ? cell : Quantity.Parse(cell)?.Digits)
            .Select(number => number is null || IsDoubtful(number) ? null : Cell.DecimalMark(number))
            .OfType<char>()
            .Distinct()
            .ToList();

        // Between commas, a quoted "1,2" is more often a list than a number.
        return
            marks is [var only]
            && (only == '.' || column.Separator != Separator.Comma || table.Columns.Any(HasCommaNumbers))
            ? only
            : null;
    }

    private static bool HasCommaNumbers(Column column) =>
        column.Mostly(cell => cell.Contains(',') && Cell.IsNumber(cell));

    /// <summary>The mark of a column in which every mark is followed by three digits.</summary>
    private static char Judge(Column column, double[] values, List<int> doubtful, List<int> whole)
    {
        var commas = doubtful.Count(row => column.Cells[row].Contains(','));
        var hundredsBesideUnits =
            whole.Exists(row => Math.Abs(values[row]) >= 100) && doubtful.Exists(row => Math.Abs(values[row]) < 10);
        return (column.Separator, hundredsBesideUnits) switch
        {
            (not Separator.Semicolon, _) or (_, false) when commas == 0 => '.',
            (Separator.Comma, true) when commas == doubtful.Count => '.',
            (Separator.Semicolon, false) when commas == doubtful.Count => ',',
            _ => throw new InvalidInputException(
                $"{column.Locate(doubtful[0])}: {Wording.Quote(column.Cells[doubtful[0]])} may have a decimal mark or a thousands separator. Add {Setting.Decimal.Is("point")} or {Setting.Decimal.Is("comma")}."
            ),
        };
    }

    [GeneratedRegex("^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();
}
