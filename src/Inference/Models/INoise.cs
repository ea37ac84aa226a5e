using SdeCluster.Inference.Models.Whitening;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>
/// The parameters of one segment's noise. Its likelihood is that of the residual which the terms of the mean leave, with the
/// <see cref="Terms.Level"/> integrated out. <see cref="RegressionNoise"/> derives that from the whitening alone.
/// </summary>
internal interface INoise : ISegment, IWhitening
{
    /// <summary>The filter that whitens this noise, from 1, if it steers lines better than their catalogue's. Otherwise empty.</summary>
    ReadOnlySpan<double> SteeringFilter => [];

    /// <summary>At a frequency in cycles a sample. A noise that is not stationary gives its average, which only steers lines.</summary>
    double LogPsd(double frequency);

    /// <summary>The density itself, on a grid of cos ω in whole blocks.</summary>
    void Psd(ReadOnlySpan<double> cosines, Span<double> psd, Span<double> scratch)
    {
        for (var j = 0; j < cosines.Length; j++)
        {
            psd[j] = Math.Exp(LogPsd(0.5 * double.AcosPi(cosines[j])));
        }
    }

    /// <summary>Takes the parameters at the centre of the proposal for an extent.</summary>
    void Centre(Extent extent);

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
    double Follow(INoise from, Extent extent, RandomStream random)
    {
        Transport(from, extent, random);
        return LogTarget - from.LogTarget;
    }

    /// <summary>As <see cref="ISegment.Scan"/>, on any samples.</summary>
    bool Scan(ReadOnlySpan<double> samples, bool backwards, Span<double> logLikelihoods) => false;
}

/// <summary>
/// A kind of noise: the proposals and moves of one chain. Members that <see cref="ISegmentModel"/> also has mean the same here.
/// </summary>
internal interface INoiseModel
{
    /// <summary>What its proposals are fitted to.</summary>
    ISampleSource Samples { get; }

    bool CanScan => false;

    int BirthsAnIteration => 1;

    int Passes => 1;

    double[] Tuning
    {
        get => [];
        set { }
    }

    INoise CreateNoise();

    double ApproximateLogEvidence(Extent extent);

    /// <summary>The log evidence by the model's own proposal, if that is better than <see cref="ApproximateLogEvidence"/>.</summary>
    double ProposalLogEvidence(Extent extent) => ApproximateLogEvidence(extent);

    /// <summary>The log PSD at the centre of that proposal, at a frequency in cycles a sample.</summary>
    double ProposalLogPsd(Extent extent, double frequency);

    bool Reach(Extent extent, IReadOnlyList<float[]> missed) => false;

    void Begin(Phase phase) { }

    /// <summary>One pass of the moves, which leave the posterior given the observed residual unchanged.</summary>
    void Update(INoise noise, Phase phase, RandomStream random, MoveTally moves);
}
