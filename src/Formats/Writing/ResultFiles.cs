using System.Text.Json;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Writing;

/// <summary>Writes result.json and its parts as tidy tables, and reads it again.</summary>
internal static class ResultFiles
{
    public const string Result = "result.json";
    public const string ChangePoints = "change-points.csv";
    public const string Peaks = "peaks.csv";
    public const string Lines = "lines.csv";
    public const string Cycles = "cycles.csv";
    public const string GradualChanges = "gradual-changes.csv";
    public const string Segments = "segments.csv";
    public const string Outliers = "outliers.csv";
    public const string Bands = "bands.csv";
    public const string Events = "events.csv";
    public const string Regressors = "regressors.csv";
    public const string ComponentsFile = "components.csv";

    private const string Spectra = "spectra.csv";
    private const string TimeVarying = "time-varying.csv";
    private const string SlowOverTime = "time-varying-slow.csv";
    private const string CyclesOverTime = "cycles-over-time.csv";
    private const string BandsOverTime = "bands-over-time.csv";
    private const string Evidence = "evidence.csv";

    public static IReadOnlyList<string> All { get; } =
    [
        Result,
        Spectra,
        ChangePoints,
        Peaks,
        Lines,
        Cycles,
        Segments,
        Outliers,
        Events,
        Regressors,
        ComponentsFile,
        Bands,
        TimeVarying,
        SlowOverTime,
        GradualChanges,
        CyclesOverTime,
        BandsOverTime,
        Evidence,
        Reports.Page.FileName,
    ];

    /// <exception cref="InvalidInputException">The folder has no result that can be read.</exception>
    public static SweepResult Read(string folder)
    {
        var path = Path.Combine(folder, Result);
        try
        {
            return Json.Read<SweepResult>(File.ReadAllBytes(path));
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidInputException(
                $"{folder} has no {Result}. Give the folder of one finished series, which is inside the --out folder of a run of several.",
                error
            );
        }
        catch (JsonException error)
        {
            throw new InvalidInputException(
                $"{path} is damaged, or from a newer sde. `sde resume` writes it again.",
                error
            );
        }
    }

    /// <summary>result.json is written last, so that the rest is complete when it appears.</summary>
    public static void Write(string folder, TimeSeries series, SweepResult result, ReadOnlyMemory<byte> json)
    {
        Directory.CreateDirectory(folder);
        void Table(string name, ResultTable table) =>
            CsvFile.Write(Path.Combine(folder, name), table.Header, table.Rows);

        Table(Spectra, ResultTable.Spectra(result));
        Table(ChangePoints, ResultTable.ChangePoints(result));
        Table(Peaks, ResultTable.Peaks(result));
        Table(Lines, ResultTable.Lines(result));
        Table(Cycles, ResultTable.Cycles(result));
        Table(Segments, ResultTable.Segments(result));
        Table(Outliers, ResultTable.Outliers(result));
        Table(Events, ResultTable.Events(result));
        Table(Regressors, ResultTable.Regressors(result));
        if (result.Mean is not null)
        {
            Table(ComponentsFile, ResultTable.Components(Components.Of(series, result)));
        }

        Table(Bands, ResultTable.Bands(result));
        Table(TimeVarying, OverTimeTables.Spectra(result.Averaged.TimeVarying!));
        Table(SlowOverTime, OverTimeTables.Spectra(result.Averaged.TimeVarying!.Slow));
        Table(GradualChanges, ResultTable.GradualChanges(result));
        Table(CyclesOverTime, OverTimeTables.Cycles(result.Shown));
        Table(BandsOverTime, OverTimeTables.Bands(result.Averaged.TimeVarying));
        Table(Evidence, ResultTable.Evidence(result));
        AtomicFile.Write(Path.Combine(folder, Result), json);
    }
}
