using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>The spline as a segment's noise: the approximations and moves of one chain, under one likelihood.</summary>
internal sealed class SplineNoiseModel : ISegmentModel
{
    // Under the exact likelihood a Whittle fit only screens and starts the search, and this taper serves it well.
    private const double ScreeningTaper = 0.05;

    // Leakage ruins the rough fit of a short segment with a sharp spectrum, and the proper fit of a short segment is cheap.
    private const int LongestScreenedExactly = 120;

    // Fits kept beyond those of the live segments: for proposals and the steps of a relocation, or, where memory
    // allows, for all the likely positions of a cut.
    private const int SpareFits = 14;
    private const int SpareFitsForGibbs = 54;
    private const int LongestWithManyFits = 20_000;

    private readonly SegmentCache<SplineApproximation> _approximations;
    private readonly SegmentCache<SplineApproximation>? _rough;
    private readonly ISegmentLikelihood? _probe;
    private readonly PrefixLikelihoods? _prefixes;
    private readonly Func<ISegmentLikelihood> _createLikelihood;
    private readonly SmoothnessMove _smoothness;
    private readonly CoefficientMove _coefficients;

    /// <summary>Under the Whittle likelihood, or any other that a test makes.</summary>
    public SplineNoiseModel(
        PlainSamples samples,
        SplinePrior prior,
        PartitionPrior partitions,
        Func<ISegmentLikelihood> createLikelihood
    )
        : this(samples, prior, partitions.MaxSegments + SpareFits, createLikelihood, rough: null) { }

    private SplineNoiseModel(SplineNoiseModel rough, PartitionPrior partitions, ExactLikelihood.Workspace exact)
        : this(
            rough.Samples,
            rough.Prior,
            ExactCapacity(partitions),
            ExactLikelihoods(exact, rough.Prior, rough.Samples.Gaps),
            rough._approximations
        )
    {
        _probe = CreateLikelihood();
        _prefixes = partitions.HasMovingCuts ? new PrefixLikelihoods(exact.Filter, exact.Longest) : null;
    }

    private SplineNoiseModel(
        PlainSamples samples,
        SplinePrior prior,
        int capacity,
        Func<ISegmentLikelihood> createLikelihood,
        SegmentCache<SplineApproximation>? rough
    )
    {
        Samples = samples;
        Prior = prior;
        _createLikelihood = createLikelihood;
        _rough = rough;
        var scratch = new SplineApproximation.Workspace(prior);
        _approximations = new SegmentCache<SplineApproximation>(capacity, () =>
            new SplineApproximation(samples, prior, createLikelihood(), scratch, rough)
        );
        var spare = new SplineNoise(this);
        _smoothness = new SmoothnessMove(prior, spare);
        _coefficients = new CoefficientMove(prior, spare);
    }

    public PlainSamples Samples { get; }

    public PrefixLikelihoods Prefixes => _prefixes!;

    public SplinePrior Prior { get; }

    public bool CanScan => _prefixes is not null;

    public double[] Tuning
    {
        get => [_coefficients.Step, _coefficients.Modelled ? 1 : 0];
        set
        {
            _coefficients.Step = value[0];
            _coefficients.Modelled = value[1] > 0;
        }
    }

    public static SplineNoiseModel Create(
        PlainSamples samples,
        SplinePrior prior,
        PartitionPrior partitions,
        Likelihood likelihood,
        double taper
    )
    {
        var isExact = likelihood == Likelihood.Exact;
        if (isExact && partitions.FixedCuts is not null && samples.Longest > LongSegments.From)
        {
            // Fixed segments need no screening, so nothing as long as they are is ever transformed.
            var forGuess = new WhittleLikelihood.Workspace(LongSegments.From, prior.Bases, ScreeningTaper);
            var shared = new ExactLikelihood.Workspace(samples.Longest, prior.Bases, forGuess);
            return new SplineNoiseModel(samples, prior, partitions, ExactLikelihoods(shared, prior, samples.Gaps));
        }

        var whittle = new WhittleLikelihood.Workspace(samples.Longest, prior.Bases, isExact ? ScreeningTaper : taper);
        var underWhittle = new SplineNoiseModel(samples, prior, partitions, () => new WhittleLikelihood(whittle));
        if (!isExact)
        {
            return underWhittle;
        }

        var exact = new ExactLikelihood.Workspace(samples.Longest, prior.Bases, whittle);
        return new SplineNoiseModel(underWhittle, partitions, exact);
    }

    public ISegment CreateSegment() => new SplineNoise(this);

    public ISegmentLikelihood CreateLikelihood() => _createLikelihood();

    [MethodImpl(Lanes.Inline)]
    public SplineApproximation Approximate(Extent extent) => _approximations.Get(extent);

    [MethodImpl(Lanes.Hot)]
    public double ApproximateLogEvidence(Extent extent)
    {
        if (_rough is null || extent.Length <= LongestScreenedExactly)
        {
            return Approximate(extent).LogEvidence;
        }

        // A taper discards different samples in different partitions, so a rough evidence can be many nats off until it is corrected.
        return _rough.Get(extent).LogEvidenceUnder(_probe!);
    }

    public void Begin(Phase phase)
    {
        // The segments that a chain starts with say nothing of those it settles on, so the tuning starts afresh.
        if (phase.HasJustSettled)
        {
            _coefficients.Modelled = true;
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void Update(ISegment segment, Phase phase, RandomStream random, MoveTally moves)
    {
        var spline = (SplineNoise)segment;
        _smoothness.GivenCoefficients(spline, random);
        moves.Record(Move.Smoothness, _smoothness.GivenWhitened(spline, random));
        moves.Record(Move.Coefficients, _coefficients.Try(spline, phase.AdaptationRate, random));
    }

    private static Func<ISegmentLikelihood> ExactLikelihoods(
        ExactLikelihood.Workspace exact,
        SplinePrior prior,
        Gaps gaps
    )
    {
        if (gaps.Count == 0)
        {
            return () => new ExactLikelihood(exact);
        }

        var gapped = new GappedSplineLikelihood.Workspace(exact, prior.Bases, gaps);
        return () => new GappedSplineLikelihood(gapped);
    }

    private static int ExactCapacity(PartitionPrior partitions) =>
        partitions.MaxSegments + (partitions.Length <= LongestWithManyFits ? SpareFitsForGibbs : SpareFits);
}
