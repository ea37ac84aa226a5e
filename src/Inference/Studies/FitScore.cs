using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Studies;

/// <summary>A fit's measures against the process that made the series.</summary>
/// <param name="Measures">Those of the spectra are averaged over the process's probes.</param>
/// <param name="CutErrors">The distance from each true change to the nearest estimated one, or to an end of the series if there is none.</param>
internal sealed record FitScore(Dictionary<Metric, double> Measures, IReadOnlyList<int> CutErrors)
{
    /// <summary>Each probe of the process is compared with the estimated segment that holds it.</summary>
    /// <param name="fit">The estimate.</param>
    /// <param name="process">The truth.</param>
    /// <param name="scoring">The peaks and p.</param>
    /// <param name="rate">The series' rate, which the fit's frequencies and densities carry.</param>
    /// <param name="oneSided">Whether the fit's densities are doubled.</param>
    public static FitScore Of(Fit fit, KnownProcess process, Scoring scoring, double rate = 1, bool oneSided = false)
    {
        var measures = Scoring.Average(
            process
                .Probes()
                .Select(probe =>
                {
                    var segment = fit.Segments.First(segment => segment.End > probe.Sample);
                    var n = segment.End - segment.Start + 1;
                    double[] truth =
                    [
                        .. Enumerable
                            .Range(0, segment.Frequency.Count)
                            .Select(segment.FourierIndex)
                            .Select(j =>
                                probe.Law.LogPsd((double)j / n)
                                - Math.Log(rate)
                                + (oneSided && j > 0 && 2 * j < n ? Math.Log(2) : 0)
                            ),
                    ];
                    return scoring.Score(CurveOf(fit, segment, process), truth);
                })
        );

        var nearest = process
            .Cuts()
            .Select(cut => (Cut: cut, Found: fit.ChangePoints.MinBy(found => Math.Abs(found.Index - cut))))
            .ToList();
        int[] errors =
        [
            .. nearest.Select(pair =>
                pair.Found is { } found
                    ? Math.Abs(found.Index - pair.Cut)
                    : Math.Min(pair.Cut, process.Length - pair.Cut)
            ),
        ];
        measures[Metric.Segments] = fit.Segments.Count;
        if (!process.VariesSmoothly)
        {
            measures[Metric.SegmentsRight] = fit.Segments.Count == process.Pieces.Count ? 1 : 0;
        }

        if (errors.Length > 0)
        {
            measures[Metric.ChangePointError] = errors.Average();
            measures[Metric.ChangePointCoverage] = nearest.Average(pair =>
                pair.Found?.Lower <= pair.Cut && pair.Cut <= pair.Found.Upper ? 1 : 0
            );
        }

        if (fit is { Kernel: { } kernel, Bases: { } bases } && KernelTraits.Of(kernel).SweepsBases)
        {
            measures[Metric.Bases] = bases;
        }

        foreach (var (metric, value) in LineScores.Of(fit, process, rate))
        {
            measures[metric] = value;
        }

        if (process is { VariesSmoothly: true, Lines.Count: 0 } && fit.TimeVarying is { } surface)
        {
            var points = OverTime(surface, process, rate, oneSided).ToList();
            measures[Metric.MseOverTime] = points.Average(point => point.Error * point.Error);
            measures[Metric.CoverageOverTime] = points.Average(point => point.IsCovered ? 1 : 0);
            measures[Metric.AnyCut] = fit.Segments.Count > 1 ? 1 : 0;
        }

        if (fit.TimeVarying is not null && fit.Segments.Any(segment => segment.DriftProbability is not null))
        {
            measures[Metric.AnyGradual] = fit.Segments.Any(segment => segment.GradualChanges.Count > 0) ? 1 : 0;
        }

        return new(measures, errors);
    }

    // A surface of one row holds at every time, so it is scored at the process's own probes.
    private static IEnumerable<(double Error, bool IsCovered)> OverTime(
        TimeVaryingSpectrum surface,
        KnownProcess process,
        double rate,
        bool oneSided
    ) =>
        from row in surface.Index.Count > 1
            ? surface.Index.Select((index, t) => (Row: t, Law: process.At(index - 1)))
            : process.Probes().Select(probe => (Row: 0, probe.Law))
        from j in Enumerable.Range(1, surface.Frequency.Count - 2)
        let truth = row.Law.LogPsd(surface.Frequency[j] / rate) + Math.Log((oneSided ? 2 : 1) / rate)
        select (
            surface.LogPsdMean[row.Row][j] - truth,
            surface.Lower[row.Row][j] <= truth && truth <= surface.Upper[row.Row][j]
        );

    // A true line has no density to compare with. The band includes the lines, so it is not the background's.
    private static EstimatedCurve CurveOf(Fit fit, SegmentSpectrum segment, KnownProcess process) =>
        process.Lines.Count > 0 && segment.BackgroundLogPsd is { } background
            ? new EstimatedCurve(segment.Frequency, background)
            : new EstimatedCurve(segment.Frequency, fit.Central(segment), segment.Lower, segment.Upper);
}
