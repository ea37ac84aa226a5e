using SdeCluster.Inference.Models.Terms;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models;

/// <summary>
/// A noise whose likelihood is that of the whitened regression on the level. It need only whiten, and have a prior and a
/// proposal. Each member that sets its parameters ends with <see cref="Evaluate"/>.
/// </summary>
internal abstract class RegressionNoise(ISampleSource samples) : INoise
{
    private readonly WhitenedRegression _regression = new(samples.Longest, mostRegressors: 0);
    private double[] _observed = new double[samples.Longest];
    private double[] _tried = new double[samples.Longest];
    private double _logLikelihoodOfTried;
    private bool _observesResidual;

    public Extent Extent { get; private set; }

    public double LogLikelihood { get; protected set; }

    public abstract double LogPrior { get; }

    public double LogWeight => LogLikelihood + LogPrior - LogProposal;

    /// <summary>A transport draws from the proposal.</summary>
    public double LogTarget => LogWeight;

    protected abstract double LogProposal { get; }

    public abstract double Whiten(Span<double> columns);

    public abstract double LogPsd(double frequency);

    public abstract void Centre(Extent extent);

    public abstract void Draw(Extent extent, RandomStream random);

    public abstract void Keep(ISegment from, Extent extent);

    public abstract void Write(List<float> parameters);

    public abstract void Read(Extent extent, ReadOnlySpan<float> parameters);

    public abstract void Save(List<double> values);

    public abstract int Restore(Extent extent, ReadOnlySpan<double> values);

    public virtual void Disperse(Extent extent, RandomStream random) => Draw(extent, random);

    public void Transport(ISegment from, Extent extent, RandomStream random) => Draw(extent, random);

    public bool Scan(Extent stretch, bool backwards, Span<double> logLikelihoods) => false;

    public void Release() { }

    public void Observe(ReadOnlySpan<double> residual, Extent extent)
    {
        _observesResidual = !residual.IsEmpty;
        residual.CopyTo(_observed);
    }

    public double TryResidual(ReadOnlySpan<double> residual)
    {
        residual.CopyTo(_tried);
        _logLikelihoodOfTried = _regression.Fit(this, residual);
        return _logLikelihoodOfTried;
    }

    public void AcceptResidual()
    {
        (_observed, _tried) = (_tried, _observed);
        _observesResidual = true;
        LogLikelihood = _logLikelihoodOfTried;
    }

    /// <summary>Turns to an extent, and works out the likelihood of the present parameters.</summary>
    protected void Evaluate(Extent extent)
    {
        Extent = extent;
        LogLikelihood = _regression.Fit(
            this,
            _observesResidual ? _observed.AsSpan(0, extent.Length) : samples.Of(extent)
        );
    }
}
