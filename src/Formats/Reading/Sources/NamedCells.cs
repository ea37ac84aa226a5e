using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>A column of a format that knows its own header, spelled as a CSV file would have it.</summary>
internal sealed record NamedCells(string? Name, string[] Cells)
{
    /// <summary>What messages call it, if not its number and name.</summary>
    public string? Title { get; init; }

    public string? Unit { get; init; }

    /// <param name="columns">Columns of one length.</param>
    /// <param name="rowNoun">What messages call a row, since the file has no lines to count.</param>
    public static Table ToTable(IReadOnlyList<NamedCells> columns, string rowNoun)
    {
        var rows = new Row[columns[0].Cells.Length];
        var made = new Column[columns.Count];
        for (var i = 0; i < rows.Length; i++)
        {
            var cells = new string[columns.Count];
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = columns[column].Cells[i];
            }

            var number = i + 1;
            rows[i] = new Row(number, cells, AfterBlank: false)
            {
                Origin = column => $"{rowNoun} {number}, {made[column - 1]}",
            };
        }

        foreach (var (i, column) in columns.Index())
        {
            made[i] = new Column(i + 1, column.Name, rows, Separator.Comma)
            {
                Title = column.Title,
                Unit = column.Unit,
            };
        }

        return new Table(made, HeaderProblem: null);
    }
}
