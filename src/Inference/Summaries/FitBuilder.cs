using SdeCluster.Inference.Models;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Summaries;

/// <summary>Turns draws into change points and spectra in the user's units.</summary>
/// <param name="problem">The series and settings.</param>
/// <param name="brief">Leaves out the peaks, the levels, what changed and the cuts' sample sizes, which scoring does not read.</param>
internal sealed class FitBuilder(Problem problem, bool brief = false)
{
    private readonly SegmentBuilder _segments = new(problem, brief);
    private readonly Lazy<MeanBySample> _mean = new(() => new MeanBySample(problem));

    public Fit Build(ModelPosterior posterior, bool overTime = false)
    {
        var fit = Build(PooledDraws.Of(posterior), overTime);
        return fit with
        {
            Kernel = posterior.Model.Id.Kernel,
            Bases = posterior.Model.Id.SplineBases,
            ChangePoints = brief
                ? fit.ChangePoints
                : [.. fit.ChangePoints.Select(cut => cut with { EssBulk = posterior.CutEss(cut.Index) })],
        };
    }

    public Fit Build(PooledDraws pooled, bool overTime)
    {
        var settled = problem.Plan.Settled;
        var cuts = settled?.Cuts ?? ModalPartition.Of(pooled.Tally, pooled.Draws.Select(entry => entry.Draw));
        var spectralCuts = settled?.SpectralCuts ?? cuts;
        var counts = settled?.SegmentCountProbability(
            Math.Max(problem.Partitions.MaxSegments, problem.Mean is null ? 1 : problem.Plan.MaxSegments)
        )
            ?? pooled.Tally.SegmentCountProbability(problem.Partitions.MaxSegments);
        var length = problem.Partitions.Length;
        var changeProbability = settled?.ChangeProbability(length) ?? pooled.Tally.ChangeProbability(length);
        ChangePoint[] changes =
        [
            .. cuts.Select((cut, j) => settled is null ? Sampled(pooled, cuts, j) : Settled(cut, settled.Found[j])),
        ];
        var modal = pooled.Draws.Where(entry => entry.Draw.Cuts.Length == spectralCuts.Length).ToList();
        var spectra = Extent
            .Between(spectralCuts, length)
            .Select(
                (range, j) =>
                    _segments.Posterior(range, [.. modal.Select(entry => new CurveDraw(entry.Model, entry.Draw, j))])
            )
            .ToList();
        SegmentSpectrum[] segments = [.. spectra.SelectMany((spectrum, j) => Segments(spectrum, j + 1, changes))];
        return new()
        {
            SegmentCountProbability = [.. counts.Select(Tidy)],
            AnyChangeProbability = Tidy(counts.Skip(1).Sum()),
            ChangeProbability =
            [
                .. changeProbability.Select(value => length > ReportedGrid.LongestInFull ? Coarse(value) : Tidy(value)),
            ],
            ChangePoints = brief ? changes : [.. changes.Select(cut => WithKinds(cut, spectra))],
            Segments = segments,
            TimeVarying = overTime ? SpectrumSurface.Of(problem, pooled, segments) : null,
        };
    }

    // Rounding keeps a sum of weights from ending just above 1.
    private static double Tidy(double probability) => Math.Round(probability, 10);

    // A faint chance that is spread over millions of samples would otherwise be most of the result's bytes.
    private static double Coarse(double probability) => Math.Round(probability, 7);

    // A neighbour's samples would pass for outliers here. If the cuts are very uncertain, neighbours differ too little for that.
    private static Extent Core(Extent range, ChangePoint[] changes)
    {
        const int ShortestCore = 20;
        var core = new Extent(
            Array.Find(changes, cut => cut.Index == range.Start)?.Upper ?? range.Start,
            Array.Find(changes, cut => cut.Index == range.End)?.Lower ?? range.End
        );
        return core.Length >= Math.Max(range.Length / 2, ShortestCore) ? core : range;
    }

    private IEnumerable<SegmentSpectrum> Segments(SegmentPosterior posterior, int number, ChangePoint[] changes)
    {
        var range = posterior.Range;
        int[] inner = [.. changes.Select(cut => cut.Index).Where(cut => cut > range.Start && cut < range.End)];
        var extents = inner.Prepend(range.Start).Zip(inner.Append(range.End), (start, end) => new Extent(start, end));
        var spectrum = _segments.Spectrum(posterior, Core(range, changes), inner.Length + 1) with { Spectrum = number };
        return brief
            ? extents.Select(extent => spectrum with { Start = extent.Start + 1, End = extent.End })
            : extents.Select(new SharedSpectrum(problem, _mean.Value, posterior, spectrum).In);
    }

    private ChangePoint WithKinds(ChangePoint cut, List<SegmentPosterior> spectra)
    {
        var after = spectra.FindIndex(spectrum => spectrum.Range.Start == cut.Index);
        var kinds = after > 0 ? ChangeKinds.Between(problem, spectra[after - 1], spectra[after]) : [];
        var shock = problem.Mean?.Shocks.FirstOrDefault(shock => shock.Position == cut.Index);
        var step = shock?.Kind.HasFlag(ShockKind.Step) == true ? shock.Step : (Estimate?)null;
        kinds.AddRange(step is null ? [] : [ChangeKind.Level]);
        kinds.AddRange(shock?.Kind.HasFlag(ShockKind.Turn) == true ? [ChangeKind.Slope] : []);
        return cut with
        {
            Changed = [.. kinds.Distinct().Order()],
            Step = step?.Mean,
            StepLower = step?.Lower,
            StepUpper = step?.Upper,
        };
    }

    private ChangePoint Sampled(PooledDraws pooled, int[] cuts, int j)
    {
        int Quantile(double probability) => pooled.Tally.CutQuantile(cuts.Length + 1, j, probability);
        return ChangePoint(cuts[j], Quantile(0.025), Quantile(0.975), (from, to) =>
            pooled.Draws.Average(entry => entry.Draw.HasCutWithin(from, to) ? 1 : 0)
        );
    }

    private ChangePoint Settled(int index, PossibleCut cut)
    {
        var lower = Math.Min(index, cut.Position.Quantile(0.025));
        var upper = Math.Max(index, cut.Position.Quantile(0.975));
        return ChangePoint(index, lower, upper, (from, to) => cut.Probability * cut.Position.Between(from, to));
    }

    private ChangePoint ChangePoint(int index, int lower, int upper, Func<int, int, double> probabilityWithin)
    {
        var near = problem.Gaps.Near(index, problem.Settings.ShortestSegment / 2);
        int from = Math.Min(lower, near.From);
        int to = Math.Max(upper, near.To);
        return new()
        {
            Index = index,
            Lower = lower,
            Upper = upper,
            Probability = Math.Round(probabilityWithin(from, to), 4),
            NearLower = from,
            NearUpper = to,
            Time = TimeOf(index),
            LowerTime = TimeOf(lower),
            UpperTime = TimeOf(upper),
        };
    }

    private string? TimeOf(int sample) => problem.Series.Times?[sample - 1];
}
