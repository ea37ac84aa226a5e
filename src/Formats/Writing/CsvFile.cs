using System.Globalization;

namespace SdeCluster.Formats.Writing;

/// <summary>Writes tidy comma-separated tables. Text stays text: a spreadsheet will not run it as a formula.</summary>
internal static class CsvFile
{
    public static void Write(string path, string header, IEnumerable<object?[]> rows) =>
        AtomicFile.WriteText(path, writer =>
        {
            writer.WriteLine(header);
            foreach (var row in rows)
            {
                WriteRow(writer, row);
            }
        });

    public static void WriteRow(TextWriter writer, object?[] row) =>
        writer.WriteLine(string.Join(',', row.Select(Cell)));

    public static string Cell(object? value) =>
        value switch
        {
            null or double.NaN => "",
            bool flag => flag ? "true" : "false",
            string text => Quote(CouldBeFormula(text) ? $"'{text}" : text),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    private static bool CouldBeFormula(string text) =>
        (text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..])
        && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    private static string Quote(string text) =>
        text.Any(c => c is ',' or ';' or '"' || char.IsControl(c))
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
}
