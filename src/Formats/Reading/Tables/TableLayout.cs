using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Tells the rows of data from the titles and header above them and the footer below.</summary>
internal static partial class TableLayout
{
    public static Table Arrange(List<Row> rows, Separator separator, List<string> notes)
    {
        var valued = rows.FindAll(row => row.Cells.Any(LooksLikeValue));
        var usualWidth = valued
            .CountBy(row => row.Cells.Length)
            .OrderByDescending(group => group.Value)
            .ThenByDescending(group => group.Key)
            .FirstOrDefault()
            .Key;
        var usual = valued.FindAll(row => row.Cells.Length == usualWidth);
        var valueColumns = Enumerable
            .Range(0, usualWidth)
            .Where(i => Cell.Mostly(usual.Select(row => row[i]), LooksLikeValue))
            .ToArray();
        var first = rows.FindIndex(row => IsData(row, valueColumns));
        if (first < 0)
        {
            throw new InvalidInputException(
                "the file has no numbers. Give a CSV file with a column of numbers, or one with a number on each line."
            );
        }

        first = PastMetadata(rows, first, valueColumns, usualWidth);
        first +=
            first > 0 && first + 1 < rows.Count && rows[first].Width > 1 && rows[first].Cells.All(Unit().IsMatch)
                ? 1
                : 0;
        first += HasNumberedHeader(rows, first) ? 1 : 0;
        var end = rows.FindLastIndex(row => IsData(row, valueColumns)) + 1;
        var body = rows[first..end];
        var header = FindHeader(rows[..first], usualWidth);
        var width = Math.Max(
            usualWidth,
            separator != Separator.Spaces && body.Exists(row => row.Width == header?.Width) ? header!.Width : 0
        );
        CheckWidths(body, width, separator);
        body = width == 1 ? WithBlankLines(body, notes) : body;
        NoteSkipped(rows[..first].FindAll(row => !ReferenceEquals(row, header)), "above", notes);
        NoteSkipped(rows[end..], "below", notes);

        if (header is null && body is [{ Cells: ["0"] } zero, _, ..] && body.Skip(1).All(row => row[0].Contains('.')))
        {
            notes.Add(
                $"The 0 on line {zero.Line} was read as a sample. If it is the header that pandas writes, delete it."
            );
        }

        var names = header is null ? [] : Names(header, body, width);
        var problem = names is null
            ? $"The header on line {header!.Line} has {Wording.Count(header.Width, "name")} for {Wording.Count(width, "column")}, so columns go by number."
            : null;
        if (problem is not null)
        {
            notes.Add(problem);
        }

        string? Name(int i) => names?.ElementAtOrDefault(i) is { Length: > 0 } name ? name : null;
        return new Table(
            [.. Enumerable.Range(0, width).Select(i => new Column(i + 1, Name(i), body, separator))],
            problem
        );
    }

    /// <summary>Damaged numbers such as ?0.2 count too, so that they are reported and not skipped as a title.</summary>
    public static bool LooksLikeValue(string cell) =>
        Cell.IsNumber(cell) || IsoTime.LooksLikeTime(cell) || DamagedNumber().IsMatch(cell);

    private static bool IsData(Row row, int[] valueColumns) =>
        valueColumns.Select(i => row[i]).FirstOrDefault(cell => !Cell.IsMissing(cell)) is { } cell
            ? LooksLikeValue(cell)
            : valueColumns.Any(i => row[i].Length > 0) || (valueColumns.Length > 0 && row.Cells is [""]);

    /// <summary>Passes over an instrument's settings that start with a number: they have another width than the data, and text follows them.</summary>
    private static int PastMetadata(List<Row> rows, int first, int[] valueColumns, int width)
    {
        var full = rows.FindIndex(first, row =>
            row.Width == width
            && IsData(row, valueColumns)
            && valueColumns.All(i => LooksLikeValue(row[i]) || Cell.IsMissing(row[i]))
        );
        var text =
            full > first ? rows.FindLastIndex(full, row => row.Width >= width && !IsData(row, valueColumns)) : -1;
        return text > first ? rows.FindIndex(text, row => IsData(row, valueColumns)) : first;
    }

    /// <summary>Whether the first row is pandas' header for unnamed columns, ",0,1,2".</summary>
    private static bool HasNumberedHeader(List<Row> rows, int first) =>
        first == 0
        && rows is [{ Cells: ["", _, ..] and [_, .. var names] }, { Cells: [not "", ..] }, ..]
        && names.Index().All(name => Cell.Number(name.Item) == name.Index);

    private static Row? FindHeader(List<Row> above, int width)
    {
        var rows = above.FindAll(row => row.Width > 0);

        // Units that are not well known pass if they follow a header that names the time, and do not name it themselves.
        static bool NamesTime(Row row) => row.Cells.Any(cell => TimeNames.IsTime(cell) && !Unit().IsMatch(cell));
        if (
            rows is [.., var names, var units]
            && names.Cells.Length == units.Cells.Length
            && (
                units.Cells.All(Unit().IsMatch)
                || (NamesTime(names) && Unit().IsMatch(units[0]) && !names.Cells.Any(LooksLikeValue))
            )
        )
        {
            return names;
        }

        // A lone cell over many columns is a title. Over two it may be R's header, which leaves out the row names.
        return rows is [.., var last] && (last.Cells.Length > 1 || width <= 2) ? last : null;
    }

    /// <summary>A name for each column, or null if there is no telling which name goes with which.</summary>
    private static string[]? Names(Row header, List<Row> body, int width)
    {
        if (
            header.Width <= width
            && (header.Cells.Length >= width || body.TrueForAll(row => row.Width <= header.Width))
        )
        {
            return header.Cells;
        }

        var rowNames =
            header.Cells.Length == width - 1 && body.Index().All(row => Cell.Number(row.Item[0]) == row.Index + 1);
        return rowNames && !TimeNames.IsTime(header[0]) ? ["", .. header.Cells] : null;
    }

    private static void CheckWidths(List<Row> body, int width, Separator separator)
    {
        // Between spaces an absent cell leaves no trace, so a short row may have shifted its neighbours.
        if (body.Find(row => row.Width > width || (separator == Separator.Spaces && row.Width < width)) is { } ragged)
        {
            throw new InvalidInputException(
                $"line {ragged.Line} has {Wording.Count(ragged.Width, "cell")} where other rows have {width}. Give every row the same columns."
            );
        }
    }

    /// <summary>A spreadsheet saves an empty cell of a single column as a blank line.</summary>
    private static List<Row> WithBlankLines(List<Row> body, List<string> notes)
    {
        if (
            body.Skip(1).All(row => row.AfterBlank)
            || body.Skip(1).FirstOrDefault(row => row.AfterBlank) is not { } first
        )
        {
            return body;
        }

        notes.Add(
            $"Blank lines inside the column, such as line {first.Line - 1}, count as missing values. Delete them if nothing is missing."
        );
        return
        [
            .. body.SelectMany(
                (row, i) =>
                    i > 0 && row.AfterBlank
                        ? Enumerable
                            .Range(body[i - 1].Line + 1, row.Line - body[i - 1].Line - 1)
                            .Select(line => new Row(line, [""], AfterBlank: false))
                            .Append(row)
                        : [row]
            ),
        ];
    }

    private static void NoteSkipped(List<Row> rows, string place, List<string> notes)
    {
        if (rows.FindAll(row => row.Width > 0) is [var first, ..] skipped)
        {
            var text = Wording.Quote(string.Join(' ', first.Cells).Trim());
            notes.Add(
                $"Skipped {Wording.Count(skipped.Count, "line")} of text {place} the data, from line {first.Line}: {text}."
            );
        }
    }

    [GeneratedRegex(@"^[^\p{L}0-9]*[0-9](?!.*\p{L}{3})")]
    private static partial Regex DamagedNumber();

    [GeneratedRegex(
        @"^(|\(.*\)|\[.*\]|s|ms|sec|seconds|min|h|UTC|Hz|[mu\u00B5]?V|m?A|[mck]?m|m/s|h?Pa|K|\u00B0[CF]|deg[CF]?|%|-|ppm|ppb|g|kg|N|k?W|dB|nT|mag|counts?|units?|Volts?|Seconds?|years?|[yY]{4}-[mM]{2}.*)$"
    )]
    private static partial Regex Unit();
}
