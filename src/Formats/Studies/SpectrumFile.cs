using System.Text.Json;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;
using Sylvan.Data.Csv;

namespace SdeCluster.Formats.Studies;

/// <summary>Reads a spectrum to be scored: one of this tool's results, or any other tool's as a CSV.</summary>
internal static class SpectrumFile
{
    public static bool IsResult(string path) =>
        Directory.Exists(path) || path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    public static SweepResult ReadResult(string path) =>
        Reading(
            Directory.Exists(path) ? Path.Combine(path, ResultFiles.Result) : path,
            "a result.json of `sde run`",
            bytes => Json.Read<SweepResult>(bytes)
        );

    public static EstimatedCurve Read(string path) => Reading(path, "a CSV of numbers with a header", bytes =>
        {
            using var table = CsvDataReader.Create(new StreamReader(new MemoryStream(bytes)));
            string[] header =
            [
                .. Enumerable
                    .Range(0, table.FieldCount)
                    .Select(column => table.GetName(column).Trim().ToLowerInvariant()),
            ];
            int Find(params string[] names) => Array.FindIndex(header, names.Contains);

            var (frequency, logPsd, psd, lower, upper) = (
                Find("frequency", "freq"),
                Find("log_psd", "log_psd_mean"),
                Find("psd"),
                Find("lower"),
                Find("upper")
            );
            SettingsRules.Require(
                frequency >= 0 && Math.Max(logPsd, psd) >= 0,
                "It needs a column named frequency, and one named log_psd or psd."
            );
            int[] columns =
            [
                logPsd >= 0 ? logPsd : psd,
                .. lower >= 0 && upper >= 0 ? [lower, upper] : Array.Empty<int>(),
            ];
            var rows = new List<double[]>();
            while (table.Read())
            {
                rows.Add([
                    table.GetDouble(frequency),
                    .. columns.Select(column =>
                        logPsd >= 0 ? table.GetDouble(column) : Math.Log(table.GetDouble(column))
                    ),
                ]);
                SettingsRules.Require(
                    rows[^1].All(double.IsFinite),
                    $"Row {table.RowNumber} has a value that is not finite, or a density that is not positive. Leave that row out."
                );
                SettingsRules.Require(
                    rows.Count == 1 || rows[^1][0] > rows[^2][0],
                    $"The frequencies must rise, and row {table.RowNumber} does not. Give one spectrum, in order."
                );
            }

            SettingsRules.Require(rows.Count >= 3, "It needs at least three frequencies.");
            double[]? Column(int at) => at <= columns.Length ? [.. rows.Select(row => row[at])] : null;
            return new EstimatedCurve(Column(0)!, Column(1)!, Column(2), Column(3));
        });

    private static T Reading<T>(string path, string expected, Func<byte[], T> read)
    {
        try
        {
            return read(InputFile.ReadBytes(path));
        }
        catch (Exception error)
            when (error
                    is InvalidInputException
                        or JsonException
                        or FormatException
                        or CsvMissingHeadersException
                        or CsvFormatException
            )
        {
            throw new InvalidInputException(
                $"{path}: {Inference.Messages.Message.Of(error)}{(error is InvalidInputException ? "" : $" It must be {expected}.")}",
                error
            );
        }
    }
}
