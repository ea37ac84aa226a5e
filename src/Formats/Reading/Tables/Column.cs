namespace SdeCluster.Formats.Reading.Tables;

/// <summary>One column of a table.</summary>
/// <param name="number">Its place, from 1.</param>
/// <param name="name">Its name in the header, if any.</param>
/// <param name="rows">The table's rows.</param>
/// <param name="separator">The file's separator, which bears on what a comma in a number means.</param>
internal sealed class Column(int number, string? name, IReadOnlyList<Row> rows, Separator separator)
{
    private double[]? numbers;

    public int Number => number;

    public string? Name => name;

    public Separator Separator => separator;

    public string[] Cells { get; } = [.. rows.Select(row => row[number - 1])];

    /// <summary>The cells as numbers, with NaN for those that are not.</summary>
    public double[] Numbers => numbers ??= Array.ConvertAll(Cells, Cell.Number);

    /// <summary>Whether most of the cells that are not missing pass a test.</summary>
    public bool Mostly(Func<string, bool> test) => Cell.Mostly(Cells, test);

    public int Line(int row) => rows[row].Line;

    /// <summary>Where a cell is, for a message.</summary>
    public string Locate(int row) => $"line {Line(row)}, {this}";

    public override string ToString() => name is null ? $"column {number}" : $"column {number} ({Wording.Quote(name)})";
}
