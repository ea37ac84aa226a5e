using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Writing;

/// <summary>The table of a sweep of several series, with one row for each.</summary>
internal sealed class SeriesSummary
{
    public const string FileName = "summary.csv";

    private readonly List<object?[]> _rows = [];

    public static string[] Header { get; } =
    [
        "series",
        "folder",
        "length",
        "kernel",
        "bases",
        "segments",
        "any_change_probability",
        "change_points",
        "top_period",
        "converged",
        "warnings",
        "error",
        "changes",
        "outliers",
        "events",
    ];

    public IReadOnlyList<object?[]> Rows => _rows;

    /// <summary>The kernel and bases are the optimal model's, and the rest is of the fit that is shown.</summary>
    public void Add(string name, string folder, SweepResult result)
    {
        var fit = result.Shown;
        _rows.Add([
            name,
            folder,
            result.Series.Length,
            Names.Of(result.Optimal.Kernel!.Value),
            result.Optimal.Bases,
            fit.Segments.Count,
            result.Averaged.AnyChangeProbability,
            string.Join(' ', fit.ChangePoints.Select(cut => cut.Index)),
            TopPeriod(result),
            result.ShownConvergence.IsConverged,
            result.Warnings.Count,
            null,
            Names.Of(result.Changes?.Method ?? ChangeMethod.Gaussian),
            result.Outliers.Count,
            result.Events.Count,
        ]);
    }

    public void AddFailure(string name, string error)
    {
        var row = new object?[Header.Length];
        row[0] = name;
        row[Array.IndexOf(Header, "error")] = error;
        _rows.Add(row);
    }

    public void Write(string folder) => CsvFile.Write(Path.Combine(folder, FileName), string.Join(',', Header), _rows);

    /// <summary>That of the longest spectrum's highest peak, or of its cycle if it is a line.</summary>
    public static double? TopPeriod(SweepResult result)
    {
        // On a steep background the highest peak is at frequency zero, and the rhythm that was sought comes after it.
        var segment = SpectrumSpan.Of(result.Shown).MaxBy(span => span.End - span.Start)!.Longest;
        var peaks = segment.Peaks;
        var cycle =
            result.Settings.PeakMethod == PeakMethod.Local
                ? peaks.FirstOrDefault(peak => peak is { IsCredible: true, Period: not null })
                : null;
        return cycle is { IsLine: true } && segment.Cycles is [var strongest, ..]
            ? strongest.Period
            : cycle?.Period ?? (peaks is [var highest, ..] ? highest.Period : null);
    }
}
