using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Text;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Makes a table of a file's rows: its data, named by its header, without the titles above and the footer below.</summary>
internal static class TableLayout
{
    /// <summary>A ragged line further down than this is a fault of the data, and no part of a heading.</summary>
    private const int LongestHeading = 100;

    public static Table Arrange(
        List<Row> rows,
        Separator separator,
        IReadOnlyList<Remark> comments,
        ReadOptions options,
        List<string> notes
    )
    {
        var start = Start(rows, options.HeaderLine);
        var shape = new RowShape(start == 0 ? rows : rows[start..], new MissingCodes(options));
        var years = YearRows.Bounds(rows, shape);
        var first = years?.First
            ?? (
                options.HeaderLine is null
                    ? DataBounds.First(rows, shape, notes)
                    : DataBounds.FirstFrom(rows, start, shape)
            );
        var end = years?.End ?? DataBounds.End(rows, first, shape);
        var header = options.HeaderLine switch
        {
            0 => null,
            > 0 => new Header(rows[start - 1], rows[start..first], Above: null),
            _ when years is not null => null,
            _ => Header.Find(rows[..first], shape) ?? CommentHeader.Find(comments, rows[first], separator, shape),
        };

        var body = InnerText.Remove(rows[first..end], header, shape, options.HeaderLine is not null, notes);
        List<Remark> remarks =
        [
            .. comments,
            .. rows[..first].Concat(rows[end..]).Select(row => Remark.Of(row, separator)),
            .. header?.Settings(shape.Filled) ?? [],
        ];
        if (years is not null && end < rows.Count && rows[end].Width == 1)
        {
            remarks.Add(new Remark(rows[end].Line, $"missing value: {rows[end][0]}"));
        }

        var stated = new Statements(remarks);
        var wrapped = IsWrapped(body, header, shape, stated, options.Column, notes);
        header = wrapped ? null : header;
        NoteSkipped(
            rows[..first].FindAll(row => row != header?.Names && header?.Below.Contains(row) != true),
            "above",
            notes
        );
        NoteSkipped(rows[end..], "below", notes);
        var table = wrapped
            ? new Table([WrappedValues.Unwrap(body, shape.Filled, separator)], HeaderProblem: null)
            : InColumns(body, header, shape, separator, notes);
        if (header is null && options.HeaderLine is null)
        {
            NoteCountingRow(body, notes);
        }

        return table with
        {
            Stated = stated,
        };
    }

    public static void NoteSkipped(List<Row> rows, string place, List<string> notes)
    {
        if (rows.FindAll(row => row.Width > 0) is [var first, ..] skipped)
        {
            var text = Wording.Quote(string.Join(' ', first.Cells).Trim());
            notes.Add(
                $"Skipped {Wording.Count(skipped.Count, "line")} of text {place} the data, from line {first.Line}: {text}."
            );
        }
    }

    /// <summary>The row after the header that the user has placed, or the first row.</summary>
    private static int Start(List<Row> rows, int? headerLine)
    {
        if (headerLine is null or 0)
        {
            return 0;
        }

        var header = rows.FindIndex(row => row.Line == headerLine);
        return header >= 0 && header + 1 < rows.Count
            ? header + 1
            : throw new InvalidInputException(
                $"line {headerLine} is empty or has no data under it. Give --header-line the line that names the columns, counting from 1, or 0 if none does."
            );
    }

    private static bool IsWrapped(
        List<Row> body,
        Header? header,
        RowShape shape,
        Statements stated,
        string? column,
        List<string> notes
    )
    {
        const string Reading = "were read as one series, left to right and line by line.";
        if (WrappedValues.IsChosen(column) && header?.Names.Cells.Any(WrappedValues.IsChosen) != true)
        {
            notes.Add($"The {Wording.Count(body.Count, "line")} {Reading}");
            return true;
        }

        if (WrappedValues.LineThatCounts(body, shape, stated) is not { } line)
        {
            return false;
        }

        var named = header is not null && header.Names.Line != line && header.Names.Width == shape.Filled;
        if (column is not null || named)
        {
            notes.Add($"Line {line} counts as many values as all the columns have. {WrappedValues.Advice}");
            return false;
        }

        notes.Add(
            $"Line {line} counts as many values as all the lines have, so they {Reading} --column takes one column instead."
        );
        return true;
    }

    private static Table InColumns(
        List<Row> body,
        Header? header,
        RowShape shape,
        Separator separator,
        List<string> notes
    )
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
        CheckWidths(body, width, separator, mayWrap: shape.Key is null);
        body = width == 1 ? BlankLines.AsMissing(body, notes) : body;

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
                $"The names are on line {header.Names.Line}, with {Wording.Count(below.Count, "line")} of units, formats or labels under them. --header-line chooses another line."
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

        var rowNames =
            header.Cells.Length == width - 1 && body.Index().All(row => Cell.Number(row.Item[0]) == row.Index + 1);
        return rowNames && !TimeNames.IsTime(header[0]) ? ["", .. header.Cells] : null;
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
            : !last && index < LongestHeading ? $" If the data start below it, add --header-line {ragged.Line}."
            : "";
        throw new InvalidInputException(
            $"line {ragged.Line} has {Wording.Count(ragged.Width, "cell")} where other rows have {width}. Give every row the same columns.{advice}"
        );
    }

    private static void NoteCountingRow(List<Row> body, List<string> notes)
    {
        if (
            body is [var first, _, ..]
            && first.Cells.Index().All(cell => cell.Item == $"{cell.Index}")
            && body.Skip(1).All(row => row[first.Cells.Length - 1].Contains('.'))
        )
        {
            notes.Add(
                $"The {string.Join(", ", first.Cells.Take(3))} on line {first.Line} was read as a sample. If it is the header that pandas writes, add --header-line {first.Line}."
            );
        }
    }
}
