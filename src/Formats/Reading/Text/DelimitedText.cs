using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using Sylvan.Data.Csv;

namespace SdeCluster.Formats.Reading.Text;

/// <summary>Splits lines into rows of cells.</summary>
internal static partial class DelimitedText
{
    public static List<Row> Split(IReadOnlyList<TextLine> lines, Separator separator) =>
        separator switch
        {
            Separator.None => [.. lines.Select(line => ToRow(line, [WithoutRemark(line.Content)]))],
            Separator.Spaces =>
            [
                .. lines.Select(line =>
                    ToRow(line, SpacedCell().Matches(WithoutRemark(line.Content)).Select(cell => cell.Value))
                ),
            ],
            _ => SplitCsv(lines, (char)separator),
        };

    private static List<Row> SplitCsv(IReadOnlyList<TextLine> lines, char delimiter)
    {
        var text = string.Join('\n', lines.Select(line => line.Content)) + "\n";
        var options = new CsvDataReaderOptions
        {
            Delimiter = delimiter,
            HasHeaders = false,
            CsvStyle = CsvStyle.Lax,
            Comment = '\0',
            MaxBufferSize = Math.Max(1 << 20, 2 * text.Length),
        };
        var rows = new List<Row>(lines.Count);
        var next = 0;
        try
        {
            using var reader = CsvDataReader.Create(new StringReader(text), options);
            while (next < lines.Count && reader.Read())
            {
                var cells = Enumerable.Range(0, reader.RowFieldCount).Select(reader.GetString).ToArray();
                var breaks = cells.Sum(cell => cell.AsSpan().Count('\n'));
                if (breaks > 0 && cells.Any(cell => SwallowsRows(cell, delimiter)))
                {
                    throw UnclosedQuote(lines[next]);
                }

                rows.Add(ToRow(lines[next], cells));
                next += 1 + breaks;
            }
        }
        catch (CsvFormatException)
        {
            throw UnclosedQuote(lines[Math.Min(next, lines.Count - 1)]);
        }

        return next < lines.Count ? throw UnclosedQuote(lines[next]) : rows;
    }

    /// <summary>A quoted cell may run over lines, but not over lines that look like data.</summary>
    private static bool SwallowsRows(string cell, char delimiter) =>
        cell.Split('\n').Skip(1).Any(line => line.Contains(delimiter) && line.Split(delimiter).Any(Cell.IsNumber));

    private static InvalidInputException UnclosedQuote(TextLine line) =>
        new($"line {line.Number} opens a quote that it does not close. Close the quote or remove it.");

    private static Row ToRow(TextLine line, IEnumerable<string> cells) =>
        new(line.Number, [.. cells.Select(Unquote)], line.AfterBlank);

    private static string Unquote(string cell) =>
        cell.Trim() switch
        {
            ['"', .. var inner, '"'] => inner.Trim(),
            var bare => bare,
        };

    private static string WithoutRemark(string line) =>
        line.IndexOf(" # ", StringComparison.Ordinal) is > 0 and var start ? line[..start] : line;

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex SpacedCell();
}
