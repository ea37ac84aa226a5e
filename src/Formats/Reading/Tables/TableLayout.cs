using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Text;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Makes a table of a file's rows: its data, named by its header, without the titles above and the footer below.</summary>
internal static class TableLayout
{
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
            ?? (options.HeaderLine is null ? DataStart.Find(rows, shape, notes) : DataStart.Under(rows, start, shape));
        var end = years?.End ?? DataEnd.Find(rows, first, shape);
        var header = options.HeaderLine switch
        {
            0 => null,
            > 0 when shape.Key is { } key && Periods.IsPeriod(rows[start - 1][key]) => null,
            > 0 => new Header(rows[start - 1], rows[start..first], Above: null),
            _ when years is not null => null,
            _ => FoundHeader(rows[..first], shape, line =>
                CommentHeader.Find([.. comments.Where(comment => comment.Line > line)], rows[first], separator, shape)
            ),
        };

        var body = Body(rows[first..end], header, shape, chosen: options.HeaderLine is not null, notes);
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
        NoteSkipped(rows[..first].FindAll(row => header?.Has(row) != true), "above", notes);
        NoteSkipped(rows[end..], "below", notes);
        var table = wrapped
            ? new Table([WrappedValues.Unwrap(body, shape.Filled, separator)], HeaderProblem: null)
            : NamedColumns.Of(body, header, shape, separator, notes);
        if (header is null && options.HeaderLine is null)
        {
            NoteCountingRow(body, notes);
        }
        else if (header is not null && options.HeaderLine is null)
        {
            NoteDoubtfulNames(header, shape, notes);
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

    /// <summary>A line of text is the header, unless it does not fit the columns and a comment under it does.</summary>
    private static Header? FoundHeader(List<Row> above, RowShape shape, Func<int, Header?> inCommentsAfter) =>
        Header.Find(above, shape) is not { } header ? inCommentsAfter(0)
        : Math.Abs(header.Names.Width - shape.Filled) > 1 ? inCommentsAfter(header.Names.Line) ?? header
        : header;

    /// <summary>The rows of one table, out of those from the first row of data to the last.</summary>
    private static List<Row> Body(List<Row> rows, Header? header, RowShape shape, bool chosen, List<string> notes)
    {
        if (!chosen && DataStart.IsCount(rows))
        {
            notes.Add(
                $"Line {rows[0].Line} only counts the rows under it. If it is a sample, add {Setting.HeaderLine.Is(header?.Names.Line ?? 0)}."
            );
            rows = rows[1..];
        }

        rows = InnerText.Remove(rows, header, shape, chosen, notes);
        return shape.Key is { } key ? Periods.FirstSection(rows, key, chosen, notes) : rows;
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
                $"line {headerLine} is empty or has no data under it. Give {Setting.HeaderLine} the line that names the columns, counting from 1, or 0 if none does."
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
            $"Line {line} counts as many values as all the lines have, so they {Reading} {Setting.Column} takes one column instead."
        );
        return true;
    }

    /// <summary>A word under another, or a word beside numbers, may be a sample and not the names.</summary>
    private static void NoteDoubtfulNames(Header header, RowShape shape, List<string> notes)
    {
        var names = header.Names;
        var underName = shape.Width == 1 && header.Above?.Line == names.Line - 1;
        var besideNumbers =
            shape.Key is { } key
            && header.Below.Count == 0
            && names[key] is not ("" or "t" or "x")
            && !TimeNames.IsTime(names[key])
            && !TimeNames.IsIndex(names[key])
            && shape.ValueColumns.All(i => i == key || Cell.IsNumber(names[i]));
        if (underName || besideNumbers)
        {
            notes.Add(
                $"Line {names.Line}, {Wording.Quote(string.Join(' ', names.Cells))}, was taken as the header. If it is a sample, add {Setting.HeaderLine.Is(header.Above?.Line ?? 0)}."
            );
        }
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
                $"The {string.Join(", ", first.Cells.Take(3))} on line {first.Line} was read as a sample. If it is the header that pandas writes, add {Setting.HeaderLine.Is(first.Line)}."
            );
        }
    }
}
