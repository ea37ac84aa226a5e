using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>One series that is written several values to a line, as Fortran programs print arrays.</summary>
internal static class WrappedValues
{
    /// <summary>What <see cref="Setting.Column"/> takes to say that a file is so.</summary>
    public const string Choice = "wrapped";

    public static string Advice =>
        $"If the lines hold one series, several values to a line, add {Setting.Column.Is(Choice)}.";

    public static bool IsChosen(string? column) => Choice.Equals(column?.Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>The line that counts as many values as the rows have cells, or null.</summary>
    public static int? LineThatCounts(List<Row> body, RowShape shape, Statements stated) =>
        shape is { Key: null, Filled: > 1 } && shape.ValueColumns.Length == shape.Filled && body.Count > 1
            ? stated.LineThatCounts(body.Sum(row => row.Width))
            : null;

    /// <summary>The cells as one column, line by line. Only the last line may be short of values.</summary>
    public static Column Unwrap(List<Row> body, int width, Separator separator)
    {
        var rows = new List<Row>();
        foreach (var row in body)
        {
            var count =
                ReferenceEquals(row, body[^1]) || separator == Separator.Spaces
                    ? row.Width
                    : Math.Max(width, row.Width);
            for (var i = 0; i < count; i++)
            {
                rows.Add(new Row(row.Line, [row[i]], AfterBlank: false));
            }
        }

        return new Column(1, name: null, rows, separator) { Title = "the wrapped lines" };
    }
}
