using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Reads the chosen column strictly: every cell is a finite number or is missing.</summary>
internal static partial class ColumnValues
{
    /// <summary>A value for each row, with NaN for the missing ones.</summary>
    public static double[] Parse(Column column, double? missingValue, List<string> notes)
    {
        var values = new double[column.Cells.Length];
        for (var row = 0; row < values.Length; row++)
        {
            var (cell, value) = (column.Cells[row], column.Numbers[row]);
            if (Cell.IsMissing(cell) || value == missingValue)
            {
                values[row] = double.NaN;
            }
            else if (double.IsFinite(value))
            {
                values[row] = value;
            }
            else
            {
                throw new InvalidInputException(double.IsNaN(value)
                    ? $"{column.Locate(row)}: {Wording.Quote(cell)} is not a number. Write it as a plain number such as -1234.5, or choose another column with --column."
                    : $"{column.Locate(row)}: {Wording.Quote(cell)} is infinite. Replace it with a finite value, or cut the series short of it.");
            }
        }

        CheckDecimalMark(column, values, notes);
        return values;
    }

    /// <summary>Refuses a column whose commas or points may separate thousands.</summary>
    private static void CheckDecimalMark(Column column, double[] values, List<string> notes)
    {
        var present = Enumerable.Range(0, values.Length).Where(row => !double.IsNaN(values[row])).ToList();
        var commas = present.FindAll(row => column.Cells[row].Contains(','));
        var points = present.FindAll(row => column.Cells[row].Contains('.'));
        if (commas.Count > 0 && points.Count > 0)
        {
            var odd = commas.Count <= points.Count ? commas[0] : points[0];
            throw new InvalidInputException(
                $"{column.Locate(odd)}: {Wording.Quote(column.Cells[odd])} is in a column that mixes commas and points. Use one decimal mark and no thousands separators.");
        }

        var marked = commas.Count > 0 ? commas : points;
        var suspect = column.Separator == Separator.Semicolon
            ? present.Except(marked).Any(row => Math.Abs(values[row]) >= 100) && marked.Exists(row => Math.Abs(values[row]) < 10)
            : commas.Count > 0;
        if (suspect && marked.TrueForAll(row => Thousands().IsMatch(column.Cells[row])))
        {
            throw new InvalidInputException(
                $"{column.Locate(marked[0])}: {Wording.Quote(column.Cells[marked[0]])} may have a decimal mark or a thousands separator. "
                + "Save the file with commas between cells, decimal points and no thousands separators.");
        }

        if (commas.Count > 0)
        {
            notes.Add($"Commas are decimal marks: {Wording.Quote(column.Cells[commas[0]])} was read as {Wording.Number(values[commas[0]])}.");
        }
    }

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Thousands();
}
