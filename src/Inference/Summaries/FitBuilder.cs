using SdeCluster.Inference.Models;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Turns draws into change points and spectra in the user's units.</summary>
/// <param name="problem">The series and settings.</param>
/// <param name="brief">Leaves out the peaks, the levels, what changed and the cuts' sample sizes, which scoring does not read.</param>
internal sealed class FitBuilder(Problem problem, bool brief = false)
{
    private readonly SegmentBuilder _segments = new(problem, brief);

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
        var counts = settled?.SegmentCountProbability(problem.Partitions.MaxSegments)
            ?? pooled.Tally.SegmentCountProbability(problem.Partitions.MaxSegments);
        var length = problem.Partitions.Length;
        var changeProbability = settled?.ChangeProbability(length) ?? pooled.Tally.ChangeProbability(length);
        ChangePoint[] changes =
        [
            .. cuts.Select((cut, j) => settled is null ? Sampled(pooled, cuts, j) : Settled(cut, settled.Found[j])),
        ];
        var modal = pooled.Draws.Where(entry => entry.Draw.Cuts.Length == cuts.Length).ToList();
        var segments = Enumerable
            .Range(0, cuts.Length + 1)
            .Select(j =>
                _segments.Posterior(
                    problem.Partitions.Segment(cuts, j),
                    [.. modal.Select(entry => new CurveDraw(entry.Model, entry.Draw, j))]
                )
            )
            .ToList();
        return new()
        {
            SegmentCountProbability = [.. counts.Select(Tidy)],
            AnyChangeProbability = Tidy(counts.Skip(1).Sum()),
            ChangeProbability =
            [
                .. changeProbability.Select(value => length > ReportedGrid.LongestInFull ? Coarse(value) : Tidy(value)),
            ],
            ChangePoints = brief
                ? changes
                :
                [
                    .. changes.Select(
                        (cut, j) => cut with { Changed = ChangeKinds.Between(segments[j], segments[j + 1]) }
                    ),
                ],
            Segments =
            [
                .. segments.Select((segment, j) => _segments.Spectrum(segment, Core(segment.Range, changes, j))),
            ],
            TimeVarying = overTime ? SpectrumSurface.Of(problem, pooled) : null,
        };
    }

    // Rounding keeps a sum of weights from ending just above 1.
    private static double Tidy(double probability) => Math.Round(probability, 10);

    // A faint chance that is spread over millions of samples would otherwise be most of the result's bytes.
    private static double Coarse(double probability) => Math.Round(probability, 7);

    // A neighbour's samples would pass for outliers here. If the cuts are very uncertain, neighbours differ too little for that.
    private static Extent Core(Extent range, ChangePoint[] changes, int j)
    {
        const int ShortestCore = 20;
        var core = new Extent(
            j == 0 ? range.Start : changes[j - 1].Upper,
            j == changes.Length ? range.End : changes[j].Lower
        );
        return core.Length >= Math.Max(range.Length / 2, ShortestCore) ? core : range;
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
