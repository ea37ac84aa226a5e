using System.Collections.Concurrent;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Turns one segment's draws into its spectrum, lines, level and peaks, in the user's units.</summary>
/// <param name="problem">The series and settings.</param>
/// <param name="brief">Leaves out the peaks, the level and the check of fit.</param>
internal sealed class SegmentBuilder(Problem problem, bool brief)
{
    private const int MostPeaks = 100;

    // Beyond this a drifting variance may be no double, and only its logs over time are given.
    private const double LargestLogVariance = 500;

    private readonly ConcurrentDictionary<Extent, List<Sidebands>> _sidebands = [];
    private readonly ConcurrentDictionary<Extent, Lazy<DriftReport>> _drifts = [];
    private readonly double[] _runningSums = RunningSums(problem.Gaps.Blank(problem.Standardised));

    public SegmentPosterior Posterior(Extent range, CurveDraw[] curves) =>
        new(
            range,
            curves,
            new CycleReport(problem, curves[0].Segment, range),
            brief ? null : LevelPosterior.Of(problem, _runningSums, CurveDraw.Sample(curves), range)
        );

    /// <param name="segment">Its draws.</param>
    /// <param name="core">Those of its samples that lie outside its cuts' intervals.</param>
    /// <param name="copies">How many segments share the spectrum.</param>
    public SegmentSpectrum Spectrum(SegmentPosterior segment, Extent core, int copies)
    {
        var (range, curves, cycles, level) = segment;
        var n = range.Length;
        var isRational = curves.Any(curve => curve.IsRational);
        var residuals = new Lazy<Residuals>(() => new Residuals(problem, core, curves));
        var local = !brief && problem.Settings.PeakMethod == PeakMethod.Local ? new LocalPeaks(segment) : null;
        var observed = Math.Max(
            problem.IntegratedGaps.Observed(core),
            Math.Min(core.Length, problem.Settings.ShortestSegment / 2)
        );
        var discrepancy = isRational ? ModelDiscrepancy.Of(curves, residuals.Value.Values, observed) : null;
        var background = CurveBand.AtFourierFrequencies(curves, n, discrepancy);
        var band = new LineDensities(problem, curves, n).OnTopOf(background, CurveSource.Of(curves), discrepancy);
        var drift = brief ? null : problem.DriftOf(curves[0].Segment);
        var left = brief
            ? []
            : drift?.Residuals([
                .. Enumerable
                    .Range(range.Start, n)
                    .Select(t => problem.Gaps.Contains(t) ? double.NaN : problem.Standardised[t]),
            ])
                ?? residuals.Value.Values;
        var check = brief ? null : ResidualCheck.Of(left);
        check = check is null || drift?.Bands.Length > 0 ? check : ResidualCheck.WithBands(check, left);
        var tails = check is null ? default : TailAllowance.Of(left, check);
        var report =
            drift is null || Math.Abs(problem.Prepared.LogVariance) > LargestLogVariance
                ? null
                : _drifts.GetOrAdd(range, _ => new(() => new DriftReport(problem, drift, range))).Value;
        band = band.Widened(tails);
        var hasLines = problem.Settings.Lines == LineChoice.Auto;
        var reported = ReportedGrid.Indices(problem.Partitions.Length, band.Mean, copies);
        double[] InUserUnits(double[] values) =>
            Array.ConvertAll(reported, j => Math.Round(values[j] + problem.LogPsdOffset((double)j / n), 5));
        double? Level(double probability) => level is null ? null : problem.Prepared.Level(level.Quantile(probability));

        return new SegmentSpectrum
        {
            Start = range.Start + 1,
            End = range.End,
            StartTime = problem.Series.Times?[range.Start],
            EndTime = problem.Series.Times?[range.End - 1],
            Frequency = Array.ConvertAll(reported, j => problem.Series.Rate * j / n),
            LogPsdMean = InUserUnits(band.Mean),
            LogPsdMedian = InUserUnits(band.Median),
            LogPsdSd = Array.ConvertAll(reported, j => Math.Round(band.Sd[j], 5)),
            Lower = InUserUnits(band.Lower),
            Upper = InUserUnits(band.Upper),
            Bands = BandPowers.Of(problem, curves, tails),
            Peaks = brief ? [] : Peaks(segment, background, local),
            Lines = hasLines ? cycles.Lines : null,
            Cycles = hasLines ? cycles.Cycles : null,
            Sidebands =
                brief || !hasLines
                    ? []
                    : _sidebands.GetOrAdd(range, _ => SidebandSearch.In(problem, range, cycles.Lines)),
            Filters =
            [
                .. local?.Filters.Select(filter => filter with { Frequency = problem.Series.Rate * filter.Frequency })
                    ?? [],
            ],
            BackgroundLogPsd = hasLines ? InUserUnits(background.Mean) : null,
            Level = Level(0.5),
            LevelLower = Level(0.025),
            LevelUpper = Level(0.975),
            Check = check,
            DriftProbability = Array.Find(problem.Preparation.Drifts, one => one.Spectrum == curves[0].Segment)
                is { } sought
                ? Math.Round(sought.Probability, 4)
                : null,
            Drift = report?.Describe(Array.ConvertAll(reported, j => (double)j / n)),
            GradualChanges = [.. report?.Changes ?? [], .. cycles.Changes],
        };
    }

    private static double[] RunningSums(double[] values)
    {
        var sums = new double[values.Length + 1];
        for (var t = 0; t < values.Length; t++)
        {
            sums[t + 1] = sums[t] + (double.IsNaN(values[t]) ? 0 : values[t]);
        }

        return sums;
    }

    private Peak[] Peaks(SegmentPosterior segment, CurveBand background, LocalPeaks? local)
    {
        var ofLines = segment.Cycles.Peaks(background.Mean);
        var ofBackground = local?.Of(problem, segment.Cycles.Lines, MostPeaks) ?? PaperPeaks(segment, background);
        return [.. ofBackground.Concat(ofLines).OrderByDescending(peak => peak.LogPsd)];
    }

    private IEnumerable<Peak> PaperPeaks(SegmentPosterior segment, CurveBand background)
    {
        var isReadByMedian = segment.Curves.All(curve => curve.Model.Id.Traits.IsReadByMedian);
        var central = isReadByMedian ? background.Median : background.Mean;
        return TurningPoints
            .Peaks(central, problem.Settings.Peaks!)
            .OrderByDescending(summit => central[summit.Index])
            .Take(MostPeaks)
            .Select(summit => PeakPosterior.Describe(problem, segment.Curves, summit, segment.Range.Length));
    }
}
