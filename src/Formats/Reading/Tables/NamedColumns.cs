using SdeCluster.Formats.Reading.Text;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Turns rows of data into columns, each with the name and unit that the header gives it.</summary>
internal static class NamedColumns
{
    /// <summary>A ragged line further down than this is a fault of the data, and no part of a heading.</summary>
    private const int LongestHeading = 100;

    public static Table Of(List<Row> body, Header? header, RowShape shape, Separator separator, List<string> notes)
    {
        var heading = header is null ? null : Heading(header, shape, separator);
        var width = Math.Max(
            shape.Width,
            separator != Separator.Spaces
            && heading?.Width > shape.Width
            && body.Exists(row => row.Width == heading.Width)
                ? heading.Width
                : 0
        );
        body = separator == Separator.Spaces ? WithoutEndRemarks(body, shape, notes) : body;
        CheckWidths(body, width, separator, mayWrap: shape.Key is null);
        body = width == 1 ? BlankLines.AsMissing(body, notes) : Periods.WithYearsFilled(body, notes);

        var names = heading is null ? [] : Names(heading, body, width, separator);
        var problem = names is null
            ? $"The header on line {heading!.Line} has {Wording.Count(heading.Width, "name")} for {Wording.Count(width, "column")}, so columns go by number."
            : null;
        if (problem is not null)
        {
            notes.Add(problem);
        }
        else if (header is { Below: [_, ..] below })
        {
            notes.Add(
                $"The names are on line {header.Names.Line}, with {Wording.Count(below.Count, "line")} of units, formats or labels under them. {Setting.HeaderLine} chooses another line."
            );
        }

        names = names is null ? [] : header?.Complete(names, shape) ?? [];
        var units =
            header?.ColumnUnits(shape) is { } given && (separator != Separator.Spaces || given.Length == width)
                ? given
                : [];
        static string? At(string[] cells, int i) => cells.ElementAtOrDefault(i) is { Length: > 0 } cell ? cell : null;
        return new Table(
            [
                .. Enumerable
                    .Range(0, width)
                    .Select(i => new Column(i + 1, At(names, i), body, separator) { Unit = At(units, i) }),
            ],
            problem
        );
    }

    /// <summary>The line of names, without the settings beside them, and with "time (s)" as one name between spaces.</summary>
    private static Row Heading(Header header, RowShape shape, Separator separator)
    {
        var names = header.Names;
        if (header.Settings(shape.Filled).Any())
        {
            return names with { Cells = names.Cells[..shape.Filled] };
        }

        return separator == Separator.Spaces && names.Width > shape.Width
            ? CommentHeader.WithUnitsJoined(names)
            : names;
    }

    /// <summary>A name for each column, or null if there is no telling which name goes with which.</summary>
    private static string[]? Names(Row header, List<Row> body, int width, Separator separator)
    {
        if (
            header.Width <= width
            && (header.Cells.Length >= width || body.TrueForAll(row => row.Width <= header.Width))
        )
        {
            return header.Cells;
        }

        // LabVIEW ends its header with a column for comments, which rows without one leave out.
        if (separator != Separator.Spaces && header.Width == width + 1 && header[width] == "Comment")
        {
            return header.Cells;
        }

        // A table of years by months often leaves its years unnamed.
        if (header.Width == width - 1 && DateSpelling.Month(header[0]) == 1 && DateSpelling.Month(header[1]) == 2)
        {
            return ["", .. header.Cells];
        }

        var rowNames =
            header.Cells.Length == width - 1 && body.Index().All(row => Cell.Number(row.Item[0]) == row.Index + 1);
        return rowNames && !TimeNames.IsTime(header[0]) ? ["", .. header.Cells] : null;
    }

    /// <summary>Cuts words such as "Provisional" from the end of rows that are complete without them.</summary>
    private static List<Row> WithoutEndRemarks(List<Row> body, RowShape shape, List<string> notes)
    {
        Row Cut(Row row) => row with { Cells = row.Cells[..shape.Width] };
        bool HasRemark(Row row) =>
            row.Cells.Length > shape.Width
            && row[shape.Width] is [_, _, _, ..] word
            && word.All(char.IsLetter)
            && !Cell.IsMissing(word)
            && shape.IsComplete(Cut(row));
        if (body.FindAll(HasRemark) is not [var first, ..] remarked)
        {
            return body;
        }

        notes.Add(
            $"Left out the words at the end of {Wording.Count(remarked.Count, "line")}, from line {first.Line}: {Wording.Quote(string.Join(' ', first.Cells[shape.Width..]))}."
        );
        return body.ConvertAll(row => HasRemark(row) ? Cut(row) : row);
    }

    private static void CheckWidths(List<Row> body, int width, Separator separator, bool mayWrap)
    {
        // Between spaces an absent cell leaves no trace, so a short row may have shifted its neighbours.
        var index = body.FindIndex(row => row.Width > width || (separator == Separator.Spaces && row.Width < width));
        var last = index == body.Count - 1;
        if (index < 0 || (last && YearRows.EndsEarly(body, width)))
        {
            return;
        }

        var ragged = body[index];
        var advice =
            last && mayWrap ? $" {WrappedValues.Advice}"
            : index < Math.Min(LongestHeading, body.Count / 4.0)
                ? $" If the data start below it, add {Setting.HeaderLine.Is(ragged.Line)}."
            : "";
        throw new InvalidInputException(
            $"line {ragged.Line} has {Wording.Count(ragged.Width, "cell")} where other rows have {width}. Give every row the same columns.{advice}"
        );
    }
}
