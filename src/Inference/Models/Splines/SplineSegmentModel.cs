using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>The spline as a model of one segment: the approximations and moves of one chain, under one likelihood.</summary>
internal sealed class SplineSegmentModel : ISegmentModel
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
    private readonly double[] _series = [];
    private readonly SmoothnessMove _smoothness;
    private readonly CoefficientMove _coefficients;

    /// <summary>Under the Whittle likelihood, or any other that a test makes.</summary>
    public SplineSegmentModel(SplinePrior prior, PartitionPrior partitions, Func<ISegmentLikelihood> createLikelihood)
        : this(prior, CacheOf(prior, partitions.MaxSegments + SpareFits, createLikelihood, rough: null)) { }

    private SplineSegmentModel(SplinePrior prior, SegmentCache<SplineApproximation> approximations)
    {
        Prior = prior;
        _approximations = approximations;
        var spare = new SplineSegment(this);
        _smoothness = new SmoothnessMove(prior, spare);
        _coefficients = new CoefficientMove(prior, spare);
    }

    private SplineSegmentModel(
        SplinePrior prior,
        PartitionPrior partitions,
        ExactLikelihood.Workspace exact,
        SegmentCache<SplineApproximation> rough
    )
        : this(prior, CacheOf(prior, ExactCapacity(partitions), () => new ExactLikelihood(exact), rough))
    {
        _rough = rough;
        _probe = new ExactLikelihood(exact);
        _series = exact.Series;
        _prefixes = partitions.MaxSegments > 1 ? new PrefixLikelihoods(exact.Filter, exact.Series.Length) : null;
    }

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

    public static SplineSegmentModel Create(
        double[] series,
        SplinePrior prior,
        PartitionPrior partitions,
        Likelihood likelihood,
        double taper
    )
    {
        var isExact = likelihood == Likelihood.Exact;
        var whittle = new WhittleLikelihood.Workspace(series, prior.Bases, isExact ? ScreeningTaper : taper);
        var underWhittle = new SplineSegmentModel(prior, partitions, () => new WhittleLikelihood(whittle));
        if (!isExact)
        {
            return underWhittle;
        }

        var exact = new ExactLikelihood.Workspace(series, prior.Bases, whittle);
        return new SplineSegmentModel(prior, partitions, exact, underWhittle._approximations);
    }

    public ISegment CreateSegment() => new SplineSegment(this);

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
        var spline = (SplineSegment)segment;
        _smoothness.GivenCoefficients(spline, random);
        moves.Record(Move.Smoothness, _smoothness.GivenWhitened(spline, random));
        moves.Record(Move.Coefficients, _coefficients.Try(spline, phase.AdaptationRate, random));
    }

    /// <summary>The exact log likelihood of every prefix or suffix of a stretch, under these coefficients.</summary>
    public bool Scan(ReadOnlySpan<double> coefficients, Extent stretch, bool backwards, Span<double> logLikelihoods) =>
        _prefixes!.Compute(coefficients, _series.AsSpan(stretch.Start, stretch.Length), backwards, logLikelihoods);

    private static int ExactCapacity(PartitionPrior partitions) =>
        partitions.MaxSegments + (partitions.Length <= LongestWithManyFits ? SpareFitsForGibbs : SpareFits);

    private static SegmentCache<SplineApproximation> CacheOf(
        SplinePrior prior,
        int capacity,
        Func<ISegmentLikelihood> createLikelihood,
        SegmentCache<SplineApproximation>? rough
    )
    {
        var scratch = new SplineApproximation.Workspace(prior);
        return new SegmentCache<SplineApproximation>(capacity, () =>
            new SplineApproximation(prior, createLikelihood(), scratch, rough)
        );
    }
}
