using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using Sylvan.Data.Csv;

namespace SdeCluster.Formats.Reading.Text;

/// <summary>Splits lines into rows of cells.</summary>
internal static partial class DelimitedText
{
    private const int SampleSize = 500;

    // In columns of fixed width a minus sign can take the last space between two numbers: 1.25E-02-3.50E-02.
    private const string Abutting = @"[-+]?[0-9]*\.[0-9]+([EeDd][-+][0-9]+)?(?=-[0-9]*\.[0-9])";
    private const string Quoted = @"""[^""]*""|'[^'\s][^']*'(?!\S)";

    public static List<Row> Split(IReadOnlyList<TextLine> lines, Separator separator) =>
        separator switch
        {
            Separator.None => [.. lines.Select(line => ToRow(line, [WithoutRemark(line.Content)]))],
            Separator.Spaces => SplitSpaced(lines),
            _ => SplitCsv(lines, (char)separator),
        };

    private static List<Row> SplitSpaced(IReadOnlyList<TextLine> lines)
    {
        // A lone minus is a missing value, unless lone plus signs show that signs stand apart from their numbers.
        var sample = lines.TakeLast(SampleSize).ToList();
        var looseSigns = sample.Count(line => LoosePlus().IsMatch(line.Content)) > sample.Count / 10;
        var cell = looseSigns ? SignedCell() : SpacedCell();
        return
        [
            .. lines.Select(line =>
                ToRow(line, cell.Matches(WithoutRemark(line.Content).TrimEnd(' ', '|')).Select(match => match.Value))
            ),
        ];
    }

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
            ['\'', .. var inner, '\''] => inner.Trim(),
            var bare => bare,
        };

    private static string WithoutRemark(string line) =>
        line.IndexOf(" # ", StringComparison.Ordinal) is > 0 and var start ? line[..start] : line;

    [GeneratedRegex($@"{Quoted}|{Abutting}|\S+", RegexOptions.ExplicitCapture)]
    private static partial Regex SpacedCell();

    [GeneratedRegex($@"{Quoted}|[-+] +[0-9.]\S*|\S+")]
    private static partial Regex SignedCell();

    [GeneratedRegex(@"(^|\s)\+ +[0-9.]")]
    private static partial Regex LoosePlus();
}
