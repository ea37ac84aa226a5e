namespace SdeCluster.Formats.Reading.Tables;

/// <summary>A comment, a title or a footer.</summary>
/// <param name="Line">Its line, from 1.</param>
/// <param name="Text">Its text, without any mark of a comment.</param>
internal sealed record Remark(int Line, string Text)
{
    private const int MostCells = 200;

    /// <summary>Whether it is a setting in the header's own lines.</summary>
    public bool BesideNames { get; init; }

    /// <summary>A row as text, with a space or a tab between cells.</summary>
    public static Remark Of(Row row, Separator separator)
    {
        var between = separator == Separator.Spaces ? " " : "\t";
        var text = row[0];
        for (var i = 1; i < Math.Min(row.Width, MostCells); i++)
        {
            // The comma of "1,000 Hz" is part of the number, though it split the line.
            var inNumber =
                separator == Separator.Comma
                && text is [.., >= '0' and <= '9']
                && row[i] is [>= '0' and <= '9', .., > '9'];
            text += (inNumber ? "," : between) + row[i];
        }

        return new Remark(row.Line, text);
    }
}
