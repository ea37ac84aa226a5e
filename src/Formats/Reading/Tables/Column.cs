namespace SdeCluster.Formats.Reading.Tables;

/// <summary>One column of a table.</summary>
/// <param name="number">Its place, from 1.</param>
/// <param name="name">Its name in the header, if any.</param>
/// <param name="cells">Its text in each row.</param>
/// <param name="rows">Gives a row, which tells where it is in the file.</param>
/// <param name="separator">The file's separator, which bears on what a comma in a number means.</param>
internal sealed class Column(int number, string? name, string[] cells, Func<int, Row> rows, Separator separator)
{
    private double[]? numbers;

    public Column(int number, string? name, List<Row> rows, Separator separator)
        : this(number, name, [.. rows.Select(row => row[number - 1])], row => rows[row], separator) { }

    public int Number => number;

    public string? Name => name;

    public Separator Separator => separator;

    public string[] Cells => cells;

    /// <summary>What a line of units or formats under the header says of it, such as "s" or "hh:mm:ss".</summary>
    public string? Unit { get; init; }

    /// <summary>What messages call it, if not its number and name.</summary>
    public string? Title { get; init; }

    /// <summary>The cells as numbers, with NaN for those that are not.</summary>
    public double[] Numbers => numbers ??= Array.ConvertAll(Cells, Cell.Number);

    /// <summary>Whether most of the cells that are not missing pass a test.</summary>
    public bool Mostly(Func<string, bool> test) => Cell.Mostly(Cells, test);

    public int Line(int row) => rows(row).Line;

    /// <summary>Where a cell is, for a message.</summary>
    public string Locate(int row) => rows(row).Origin?.Invoke(number) ?? $"line {Line(row)}, {this}";

    /// <summary>The same column with its cells spelled another way.</summary>
    public Column With(string[] others) => new(number, name, others, rows, separator) { Unit = Unit, Title = Title };

    /// <summary>The same column with only some of its rows, which count from 0.</summary>
    public Column Only(List<int> kept) =>
        new(number, name, [.. kept.Select(row => cells[row])], row => rows(kept[row]), separator)
        {
            Unit = Unit,
            Title = Title,
        };

    public override string ToString() =>
        Title ?? (name is null ? $"column {number}" : $"column {number} ({Wording.Quote(name)})");
}
