using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Reads the chosen column strictly: every cell is a finite number or is missing.</summary>
internal static class ColumnValues
{
    /// <summary>A value for each row, with NaN for the missing ones.</summary>
    public static double[] Parse(Column column, ReadOptions options, List<string> notes)
    {
        var codes = new MissingCodes(options);
        var values = new double[column.Cells.Length];
        for (var row = 0; row < values.Length; row++)
        {
            var (cell, value) = (column.Cells[row], column.Numbers[row]);
            if (Cell.IsMissing(cell) || IsQueried(cell) || codes.Contains(cell))
            {
                values[row] = double.NaN;
            }
            else if (double.IsFinite(value))
            {
                values[row] = value;
            }
            else
            {
                throw new InvalidInputException(
                    double.IsNaN(value)
                        ? $"{column.Locate(row)}: {Wording.Quote(cell)} is not a number. Write it as a plain number such as -1234.5, or choose another column with --column."
                        : $"{column.Locate(row)}: {Wording.Quote(cell)} is infinite. Replace it with a finite value, or cut the series short of it."
                );
            }
        }

        if (
            Enumerable.Range(0, values.Length).Where(row => IsQueried(column.Cells[row])).ToList()
            is [var first, ..] queried
        )
        {
            var lines = string.Join(", ", queried.Take(10).Select(column.Line)) + (queried.Count > 10 ? ", ..." : "");
            notes.Add(
                $"Took {Wording.Count(queried.Count, "cell")} like {Wording.Quote(column.Cells[first])} as missing, since the question mark may be a lost sign: {column}, {(queried.Count > 1 ? "lines" : "line")} {lines}."
            );
        }

        DecimalMark.Apply(
            column,
            values,
            options.DecimalMark switch
            {
                "point" => '.',
                "comma" => ',',
                _ => null,
            },
            notes
        );
        codes.Clear(values);
        return values;
    }

    private static bool IsQueried(string cell) => cell is ['?' or '\uFFFD', .. var rest] && Cell.IsNumber(rest);
}
