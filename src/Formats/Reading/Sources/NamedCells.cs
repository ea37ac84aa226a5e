using SdeCluster.Formats.Reading.Arrays;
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
        Row Place(int row) =>
            new(row + 1, [], AfterBlank: false) { Origin = column => $"{rowNoun} {row + 1}, {made[column - 1]}" };
        foreach (var (i, column) in columns.Index())
        {
            made[i] = new Column(i + 1, column.Name, column.Cells, Place, Separator.Comma)
            {
                Title = column.Title,
                Unit = column.Unit,
            };
        }

        return new Table(made, HeaderProblem: null);
    }

    /// <summary>The Python package hands its data over as an .npz: a list of the columns' names after a mark, and an array for each.</summary>
    public static Table? OfPython(List<Variable> arrays) =>
        arrays is [{ Name: "sdecluster columns", ReadTexts: { } names }, _, ..]
            ? ToTable(
                [
                    .. names()
                        .Skip(1)
                        .Zip(arrays.Skip(1), (name, array) =>
                            new NamedCells(
                                name,
                                array.ReadTexts?.Invoke()
                                    ?? ChannelTimes.Cells(array.Read!(new Slice(0, [0], (int)array.Count)), array.Type)
                            )
                        ),
                ],
                "row"
            ) with
            {
                IsTyped = true,
            }
            : null;
}
