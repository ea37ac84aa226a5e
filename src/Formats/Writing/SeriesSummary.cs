using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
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
    ];

    public IReadOnlyList<object?[]> Rows => _rows;

    /// <summary>The top period is that of the highest peak of the longest segment.</summary>
    public void Add(string name, string folder, SweepResult result)
    {
        var fit = result.Optimal;
        _rows.Add([
            name,
            folder,
            result.Series.Length,
            Names.Of(fit.Kernel!.Value),
            fit.Bases,
            fit.Segments.Count,
            result.Averaged.AnyChangeProbability,
            string.Join(' ', fit.ChangePoints.Select(cut => cut.Index)),
            fit.Segments.MaxBy(segment => segment.End - segment.Start)!.Peaks is [var top, ..] ? top.Period : null,
            Warnings.Converged(result.Models.First(model => model.IsOf(fit))),
            result.Warnings.Count,
            null,
        ]);
    }

    public void AddFailure(string name, string error) => _rows.Add([name, .. new object?[Header.Length - 2], error]);

    public void Write(string folder) => CsvFile.Write(Path.Combine(folder, FileName), string.Join(',', Header), _rows);
}
