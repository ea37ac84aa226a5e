using System.Globalization;
using System.Text;
using ExcelDataReader;
using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Reads a sheet of an Excel workbook as the rows of cells that a text file would have.</summary>
internal static class Workbook
{
    public static List<Row> Read(byte[] bytes, ReadOptions options, List<string> notes)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
        var names = new List<string>();
        var found = new List<(string Name, List<Row> Rows)>();
        do
        {
            names.Add(reader.Name);
            if (
                options.Sheet is null
                    ? found.Count < 2
                    : string.Equals(options.Sheet.Trim(), reader.Name.Trim(), StringComparison.OrdinalIgnoreCase)
                        || options.Sheet == $"{names.Count}"
            )
            {
                var rows = Rows(reader, options);
                if (
                    options.Sheet is not null
                    || reader.ResultsCount == 1
                    || rows.Count(row => row.Cells.Any(HoldsNumber)) > 2
                    || rows.Exists(row => row.Cells.Count(HoldsNumber) > 2)
                )
                {
                    found.Add((reader.Name, rows));
                }
            }
        } while (reader.NextResult());

        if (found.FindAll(sheet => found.Count == 1 || sheet.Name == options.Sheet) is not [var chosen])
        {
            var cause =
                options.Sheet is not null ? $"there is no sheet {Wording.Quote(options.Sheet)}"
                : found.Count == 0 ? "no sheet holds a series"
                : "several sheets hold numbers";
            throw new InvalidInputException(
                $"{cause}. Choose with {Setting.Sheet} from {Wording.Listed(names, (name, i) => $"{i + 1} ({Wording.Quote(name)})")}."
            );
        }

        if (names.Count > 1)
        {
            notes.Add($"Read the sheet {Wording.Quote(chosen.Name)}, one of {names.Count}.");
        }

        return chosen.Rows;
    }

    private static bool HoldsNumber(string cell) => Cell.IsNumber(cell) || Quantity.Parse(cell) is { IsFamiliar: true };

    private static List<Row> Rows(IExcelDataReader reader, ReadOptions options)
    {
        Limits.CheckTable(reader.RowCount, (long)reader.RowCount * reader.FieldCount, options);
        var rows = new List<Row>();
        for (var line = 1; reader.Read(); line++)
        {
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(i => Text(reader, i))];
            if (cells.Any(cell => cell.Length > 0))
            {
                rows.Add(new(line, cells, AfterBlank: rows is [.., var last] && last.Line < line - 1));
            }
        }

        return rows;
    }

    private static string Text(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => reader.GetCellError(column) is { } error ? Text(error) : "",
            double number => Text(number),
            TimeSpan elapsed => Text(elapsed),
            DateTime { Year: < 1900 } clock => clock.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
            // A clock that has run past midnight is stored as a day in 1900, or in 1904.
            DateTime { Year: 1900 or 1904 } late
                when !reader.GetNumberFormatString(column).AsSpan().ContainsAny("ydYD") => Text(
                late - (late.Year == 1904 ? new DateTime(1904, 1, 1) : new DateTime(1899, 12, late.Month < 3 ? 31 : 30))
            ),
            DateTime date => date.ToString(
                date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF",
                CultureInfo.InvariantCulture
            ),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
        };

    // A fourth decimal keeps 1.477 from being taken for 1477 in a sheet whose text cells have decimal commas.
    private static string Text(double number)
    {
        var text = number.ToString(CultureInfo.InvariantCulture);
        return DecimalMark.IsDoubtful(text) ? text + "0" : text;
    }

    private static string Text(TimeSpan elapsed)
    {
        var length = TimeSpan.FromMilliseconds(Math.Round(Math.Abs(elapsed.TotalMilliseconds)));
        var sign = elapsed < TimeSpan.Zero ? "-" : "";
        return string.Create(CultureInfo.InvariantCulture, $@"{sign}{(long)length.TotalHours}:{length:mm\:ss\.fff}");
    }

    private static string Text(CellError error) =>
        error switch
        {
            CellError.DIV0 => "#DIV/0!",
            CellError.NA => "#N/A",
            CellError.GETTING_DATA => "#GETTING_DATA",
            _ => $"#{error}!",
        };
}
