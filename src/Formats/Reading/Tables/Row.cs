namespace SdeCluster.Formats.Reading.Tables;

/// <summary>A row of cells, before anything is known of what they mean.</summary>
/// <param name="Line">The line it starts on, from 1.</param>
/// <param name="Cells">Its cells, without quotes or surrounding spaces.</param>
/// <param name="AfterBlank">Whether the line before it is blank.</param>
internal sealed record Row(int Line, string[] Cells, bool AfterBlank)
{
    /// <summary>For a row made by rearranging the file, where the cell of a column came from.</summary>
    public Func<int, string>? Origin { get; init; }

    /// <summary>The number of cells, leaving out empty ones at the end.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>The cell at an index from 0, which is empty past the end of the row.</summary>
    public string this[int index] => index < Cells.Length ? Cells[index] : "";
}
