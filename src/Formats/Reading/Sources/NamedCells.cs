using System.Collections;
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
        var made = new Column[columns.Count];
        var rows = new Places(columns[0].Cells.Length, (row, column) => $"{rowNoun} {row}, {made[column - 1]}");
        foreach (var (i, column) in columns.Index())
        {
            var empty = new Column(i + 1, column.Name, rows, Separator.Comma)
            {
                Title = column.Title,
                Unit = column.Unit,
            };
            made[i] = empty.With(column.Cells);
        }

        return new Table(made, HeaderProblem: null);
    }

    /// <summary>Rows without cells, which only tell where they are. Kept in memory they would outweigh the data.</summary>
    private sealed class Places(int count, Func<int, int, string> locate) : IReadOnlyList<Row>
    {
        public int Count => count;

        public Row this[int index] =>
            new(index + 1, [], AfterBlank: false) { Origin = column => locate(index + 1, column) };

        public IEnumerator<Row> GetEnumerator() =>
            Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
