using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>Where a model gets the samples that it fits its proposals to.</summary>
internal interface ISampleSource
{
    /// <summary>The most samples that a segment can have.</summary>
    int Longest { get; }

    /// <summary>The samples that the exact likelihood integrates out. The values that stand there only steer proposals.</summary>
    Gaps Gaps { get; }

    /// <summary>The samples of an extent, less the lines that it names. Valid until the next call.</summary>
    ReadOnlySpan<double> Of(Extent extent);

    /// <summary>The extent whose fit serves for this one: its <see cref="Extent.Core"/>, or itself if the cuts never move.</summary>
    Extent CoreOf(Extent extent);

    /// <summary>
    /// If chains may spend their whole run on these samples, a long search for their modes pays. These are the extents that
    /// get one, which differ only in their lines, and whose modes serve for all other lines. Otherwise there are none.
    /// </summary>
    Extent[] SearchedFor(Extent extent);
}

/// <summary>A series from which nothing is ever removed.</summary>
/// <param name="series">Standardised.</param>
/// <param name="fixedSegments">Null if the cuts move.</param>
/// <param name="gaps">Null if it has none.</param>
internal sealed class PlainSamples(double[] series, Extent[]? fixedSegments = null, Gaps? gaps = null) : ISampleSource
{
    public Gaps Gaps { get; } = gaps ?? Gaps.None;

    public int Longest { get; } = fixedSegments?.Max(segment => segment.Length) ?? series.Length;

    public ReadOnlySpan<double> Of(Extent extent) => series.AsSpan(extent.Start, extent.Length);

    public Extent CoreOf(Extent extent) => fixedSegments is null ? extent.Core(series.Length) : extent;

    public Extent[] SearchedFor(Extent extent) =>
        fixedSegments is not null || extent.Length == series.Length ? [extent] : [];
}

/// <summary>A model of a continuous spectrum, on top of which lines can stand.</summary>
internal interface IBackgroundModel : ISegmentModel
{
    /// <summary>One of the <see cref="ISegmentModel.Passes"/>. Lines move after each.</summary>
    void UpdateOnce(ISegment segment, Phase phase, RandomStream random, MoveTally moves) =>
        Update(segment, phase, random, moves);

    IBackground CreateBackground();

    /// <summary>The log evidence by the model's own proposal: dearer and better than <see cref="ISegmentModel.ApproximateLogEvidence"/>.</summary>
    double ProposalLogEvidence(Extent extent);

    /// <summary>The log PSD at the centre of that proposal, at a frequency in cycles a sample.</summary>
    double ProposalLogPsd(Extent extent, double frequency);
}

/// <summary>A segment's continuous spectrum, whose likelihood can be that of what some regressors leave of the samples.</summary>
internal interface IBackground : ISegment
{
    /// <summary>The filter that whitens this background, from 1, if it steers lines better than their catalogue's. Otherwise empty.</summary>
    ReadOnlySpan<double> SteeringFilter => [];

    double LogPsd(double frequency);

    /// <summary>The density itself, on a grid of cos ω in whole blocks.</summary>
    void Psd(ReadOnlySpan<double> cosines, Span<double> psd, Span<double> scratch);

    /// <summary>
    /// From the next time that the parameters are set, the likelihood is that of this residual. An empty one stands
    /// for the extent's own samples.
    /// </summary>
    void Observe(ReadOnlySpan<double> residual, Extent extent);

    /// <summary>The log likelihood that another residual would have. Nothing changes until <see cref="AcceptResidual"/>.</summary>
    double TryResidual(ReadOnlySpan<double> residual);

    /// <summary>Observes the residual that was last tried.</summary>
    void AcceptResidual();

    /// <summary>
    /// Takes parameters that suit the residual which this observes as the other's suit its own. Returns the log of the ratio of
    /// likelihood × prior, times that of the proposals.
    /// </summary>
    double Follow(IBackground from, Extent extent, RandomStream random)
    {
        Transport(from, extent, random);
        return LogTarget - from.LogTarget;
    }

    /// <summary>As <see cref="ISegment.Scan"/>, on any samples.</summary>
    bool Scan(ReadOnlySpan<double> samples, bool backwards, Span<double> logLikelihoods);
}
