using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Terms;

/// <summary>The proposal and the moves of any regressors, under any noise. Both come from the whitened regression.</summary>
/// <remarks>
/// A move draws all of β from its posterior given the noise, for the present shape or for another. The ratio is
/// <code>
///   likelihood(new) × prior(new) × posterior(old β) × proposal(old shape) / (likelihood × prior × posterior(new β) × proposal(new shape))
/// </code>
/// In Gaussian noise that is 1 for the same shape, and for another it is the ratio with β integrated out. Testing it all the same
/// keeps the chain exact where the whitening only approximates the likelihood.
/// </remarks>
internal sealed class RegressionModel : ITermModel
{
    private readonly WhitenedRegression _regression;
    private readonly INoise _pilot;
    private readonly RegressionTerm _proposed;
    private readonly double[] _ofOthers;
    private readonly double[] _residual;

    public RegressionModel(RegressedSamples samples, INoiseModel noise)
    {
        Samples = samples;
        _regression = new WhitenedRegression(samples.Longest, samples.Regressors.MostColumns);
        _pilot = noise.CreateNoise();
        _proposed = new RegressionTerm(this);
        _ofOthers = new double[samples.Longest];
        _residual = new double[samples.Longest];
    }

    public RegressedSamples Samples { get; }

    public bool CanScan => Samples.Regressors.IsFixedInTime;

    public ITerm CreateTerm() => new RegressionTerm(this);

    public double ApproximateLogEvidence(Extent extent, double without) => without + Samples.LogOccamFactor(extent);

    /// <summary>β's posterior under the noise at the centre of its own proposal. Valid until the next call.</summary>
    public NormalApproximation Proposal(ReadOnlySpan<double> shape, Extent extent)
    {
        _pilot.Centre(extent);
        _regression.Fit(_pilot, Samples.Source.Of(extent), Samples.Regressors, shape, extent);
        _pilot.Release();
        return _regression.Posterior;
    }

    public void Update(SegmentState segment, int pass, RandomStream random, MoveTally moves)
    {
        var term = segment.Term<RegressionTerm>();
        var extent = segment.Extent;
        segment.Residual(extent, except: term).CopyTo(_ofOthers);

        _proposed.Keep(term, extent);
        var posterior = PosteriorOfProposed(segment);
        var changed = Try(segment, posterior.LogNormal(term.Coefficients, spread: 1), random);
        if (!term.Shape.IsEmpty)
        {
            var back = posterior.LogNormal(term.Coefficients, spread: 1);
            back += Samples.Regressors.Move(extent, random, _proposed.Shape);
            if (double.IsFinite(Samples.Regressors.LogPrior(_proposed.Shape, extent)))
            {
                PosteriorOfProposed(segment);
                changed |= Try(segment, back, random);
            }
        }

        if (changed)
        {
            segment.Refresh();
        }
    }

    private NormalApproximation PosteriorOfProposed(SegmentState segment)
    {
        var ofOthers = _ofOthers.AsSpan(0, segment.Extent.Length);
        _regression.Fit(segment.Noise, ofOthers, Samples.Regressors, _proposed.Shape, segment.Extent);
        return _regression.Posterior;
    }

    // Draws β for the proposed shape from the posterior at hand. The rest of the proposals' ratio is given.
    private bool Try(SegmentState segment, double logProposalRatio, RandomStream random)
    {
        var term = segment.Term<RegressionTerm>();
        var extent = segment.Extent;
        _regression.Posterior.DrawNormal(random, spread: 1, _proposed.Coefficients);
        logProposalRatio -= _regression.Posterior.LogNormal(_proposed.Coefficients, spread: 1);
        _proposed.Attach(extent);

        var residual = _residual.AsSpan(0, extent.Length);
        _ofOthers.AsSpan(0, extent.Length).CopyTo(residual);
        _proposed.Subtract(extent, residual);
        var ofLikelihood = segment.Noise.TryResidual(residual) - segment.LogLikelihood;
        var accepted = random.Accepts(ofLikelihood + _proposed.LogPrior - term.LogPrior + logProposalRatio);
        if (accepted)
        {
            term.Keep(_proposed, extent);
            term.Attach(extent);
            segment.Noise.AcceptResidual();
        }

        return accepted;
    }
}
