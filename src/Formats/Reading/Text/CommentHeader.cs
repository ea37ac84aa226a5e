using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Text;

/// <summary>NumPy and many instruments write the header as comments.</summary>
internal static partial class CommentHeader
{
    /// <summary>The header in the last comments above the data, or null if they do not fit its columns.</summary>
    public static Header? Find(IReadOnlyList<Remark> comments, Row first, Separator separator, RowShape shape)
    {
        if (shape.Filled < 2)
        {
            return null;
        }

        var rows = comments
            .Where(comment => comment.Line < first.Line && comment.Text.Any(char.IsLetterOrDigit))
            .Reverse()
            .Select(comment => Cells(comment, separator, first) ?? Cells(comment, Separator.Spaces, first))
            .TakeWhile(row => row is not null)
            .OfType<Row>()
            .Reverse();
        return Header.Find([.. rows], shape);
    }

    /// <summary>Joins each cell in brackets to the name before it.</summary>
    public static Row WithUnitsJoined(Row row)
    {
        var cells = new List<string>();
        foreach (var cell in row.Cells)
        {
            if (cells.Count > 0 && cell is ['(' or '[', ..])
            {
                cells[^1] += " " + cell;
            }
            else
            {
                cells.Add(cell);
            }
        }

        return row with
        {
            Cells = [.. cells],
        };
    }

    private static Row? Cells(Remark comment, Separator separator, Row first)
    {
        var text = Label().Replace(comment.Text, "");
        if (text == "" || !PairedQuotes().IsMatch(text))
        {
            return null;
        }

        var row = DelimitedText.Split([new TextLine(comment.Line, text, AfterBlank: false)], separator)[0];
        if (separator == Separator.Spaces)
        {
            row = row with { Cells = Array.ConvertAll(row.Cells, cell => cell.TrimEnd(',')) };
            row = row.Width > first.Width ? WithUnitsJoined(row) : row;
        }

        var fits = row.Width == first.Width || row.Cells.Length == first.Cells.Length;
        var units = row.Cells.Any(cell => cell.Any(char.IsLetter)) && row.Cells.All(Units.IsUnitOrFormat);
        return fits && (units || !row.Cells.Any(Cell.LooksLikeValue)) ? row : null;
    }

    [GeneratedRegex(
        @"^(columns?|fields|names|units)\s*[:=]+\s*",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Label();

    [GeneratedRegex("^[^\"]*(\"[^\"]*\"[^\"]*)*$")]
    private static partial Regex PairedQuotes();
}
