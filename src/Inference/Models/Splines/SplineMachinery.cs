using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>Assembles the caches and moves of one spline chain for its likelihood.</summary>
internal sealed class SplineMachinery
{
    // Under the exact likelihood a Whittle fit only screens and starts the search, and this taper serves it well.
    private const double ScreeningTaper = 0.05;

    private readonly ExactLikelihood.Workspace? _exact;

    public SplineMachinery(
        double[] series,
        SplinePrior spline,
        PartitionPrior partitions,
        Likelihood likelihood,
        double taper
    )
    {
        var whittle = new WhittleLikelihood.Workspace(
            series,
            spline.Bases,
            likelihood == Likelihood.Exact ? ScreeningTaper : taper
        );
        var cache = new SegmentCache(spline, partitions, () => new WhittleLikelihood(whittle));
        _exact = likelihood == Likelihood.Exact ? new(series, spline.Bases, whittle) : null;
        State = new(
            spline,
            partitions,
            _exact is null ? cache : new(spline, partitions, () => new ExactLikelihood(_exact), cache)
        );
    }

    public PartitionState State { get; }

    public ReversibleJumpSampler CreateSampler(CutProposal cutProposal, RandomStream random, int burnIn) =>
        new(
            State,
            cutProposal,
            random,
            burnIn,
            _exact is null || State.Prior.MaxSegments == 1 ? null : new(State, _exact, random)
        );
}
