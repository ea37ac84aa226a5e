using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Turns draws into change points and spectra in the user's units.</summary>
/// <param name="analysis">The series and settings.</param>
/// <param name="brief">Leaves out the peaks, the levels, what changed and the cuts' sample sizes, which scoring does not read.</param>
internal sealed class FitBuilder(Analysis analysis, bool brief = false)
{
    private readonly SegmentBuilder _segments = new(analysis, brief);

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

    public Fit Build(PooledDraws pool, bool overTime)
    {
        var cuts = ModalPartition.Of(pool.Tally, pool.Draws.Select(entry => entry.Draw));
        var counts = pool.Tally.SegmentCountProbability(analysis.Partitions.MaxSegments);
        var modal = pool.Draws.Where(entry => entry.Draw.Cuts.Length == cuts.Length).ToList();
        var segments = Enumerable
            .Range(0, cuts.Length + 1)
            .Select(j =>
                _segments.Posterior(
                    analysis.Partitions.Segment(cuts, j),
                    [.. modal.Select(entry => new CurveDraw(entry.Model, entry.Draw, j))]
                )
            )
            .ToList();
        return new()
        {
            SegmentCountProbability = [.. counts.Select(Tidy)],
            AnyChangeProbability = Tidy(counts.Skip(1).Sum()),
            ChangeProbability = [.. pool.Tally.ChangeProbability(analysis.Partitions.Length).Select(Tidy)],
            ChangePoints =
            [
                .. cuts.Select(
                    (cut, j) =>
                        ChangePoint(
                            pool,
                            cut,
                            pool.Tally.CutQuantile(cuts.Length + 1, j, 0.025),
                            pool.Tally.CutQuantile(cuts.Length + 1, j, 0.975)
                        ) with
                        {
                            Changed = brief ? null : ChangeKinds.Between(segments[j], segments[j + 1]),
                        }
                ),
            ],
            Segments = [.. segments.Select(_segments.Spectrum)],
            TimeVarying = overTime ? SpectrumSurface.Of(analysis, pool) : null,
        };
    }

    // Rounding keeps a sum of weights from ending just above 1.
    private static double Tidy(double probability) => Math.Round(probability, 10);

    private ChangePoint ChangePoint(PooledDraws pool, int index, int lower, int upper)
    {
        int reach = analysis.Settings.MinSegment / 2;
        int from = Math.Min(lower, index - reach);
        int to = Math.Max(upper, index + reach);
        return new()
        {
            Index = index,
            Lower = lower,
            Upper = upper,
            Probability = Math.Round(
                pool.Draws.Average(entry => entry.Draw.Cuts.Any(cut => cut >= from && cut <= to) ? 1 : 0),
                4
            ),
            NearLower = from,
            NearUpper = to,
            Time = TimeOf(index),
            LowerTime = TimeOf(lower),
            UpperTime = TimeOf(upper),
        };
    }

    private string? TimeOf(int sample) => analysis.Series.Times?[sample - 1];
}
