using System.Text.Json.Serialization;
using SdeCluster.Formats.Figures;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Overviews;

/// <summary>A change as an overview draws it.</summary>
/// <param name="Label">Its sample, and its time if it has one.</param>
/// <param name="Probability">Null if the chains dispute it.</param>
/// <param name="Samples">The start of its interval, its median and the end.</param>
/// <param name="Places">The same on the series' own time axis.</param>
internal sealed record DigestedChange(string Label, double? Probability, int[] Samples, double[] Places);

/// <summary>What an overview shows of a series' result.</summary>
internal sealed record DigestedResult
{
    public required int Length { get; init; }

    public required double AnyChangeProbability { get; init; }

    public required IReadOnlyList<DigestedChange> Changes { get; init; }

    public required double? TopPeriod { get; init; }

    public required int Outliers { get; init; }

    public required bool Converged { get; init; }

    public required string TimeUnit { get; init; }

    public required string FrequencyTitle { get; init; }

    public required Axis Time { get; init; }

    public required SpectrumProfile Spectrum { get; init; }

    [JsonIgnore]
    public SampleNames Samples { get; init; } = SampleNames.WithoutRate;

    /// <summary>An overview gives them by kind.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <param name="series">Before its transforms.</param>
    /// <param name="result">Its result.</param>
    public static DigestedResult Of(TimeSeries series, SweepResult result)
    {
        var time = new TimeScale(Transforms.Apply(series, result.Settings.Transforms));
        var samples = SampleNames.Of(result);
        DigestedChange Digest(ChangePoint cut) =>
            new(
                samples.Name(cut.Index, cut.Time),
                cut.Disputed ? null : cut.Probability,
                [cut.Lower, cut.Index, cut.Upper],
                time.Of(cut.Lower - 1, cut.Index - 1, cut.Upper - 1)
            );

        return new DigestedResult
        {
            Length = result.Series.Length,
            Samples = samples,
            AnyChangeProbability = result.Averaged.AnyChangeProbability,
            Changes = [.. result.Shown.ChangePoints.Select(Digest)],
            TopPeriod = SeriesSummary.TopPeriod(result),
            Outliers = result.Outliers.Count,
            Converged = result.ShownConvergence.IsConverged,
            TimeUnit = Findings.Unit(result.Series),
            FrequencyTitle = Findings.FrequencyTitle(result.Series),
            Time = time.Axis,
            Spectrum = SpectrumProfile.Of(result),
            Warnings = result.Warnings,
        };
    }
}

/// <summary>One series of an overview. With neither a result nor an error, it has not finished.</summary>
/// <param name="Name">Any text.</param>
/// <param name="Link">The address of its report, relative to the page.</param>
/// <param name="Result">Null until it has one.</param>
/// <param name="Error">Why it has none.</param>
internal sealed record SeriesDigest(
    string Name,
    string? Link = null,
    DigestedResult? Result = null,
    string? Error = null
);
