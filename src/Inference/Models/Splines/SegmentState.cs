using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// One segment's τ² and coefficients c, and the same point in the coordinates ε of the segment's approximation,
/// in which the posterior is nearly standard normal. Moves propose in ε.
/// </summary>
internal sealed class SegmentState(SplinePrior prior)
{
    private readonly AlignedBuffer _centre = new(prior.Order);
    private readonly AlignedBuffer _scale = new(prior.Order);
    private readonly AlignedBuffer _scratch = new(prior.Order);
    private SegmentApproximation? _approximation;
    private double _logJacobian;

    public SegmentApproximation Approximation => _approximation!;

    public double TauSquared { get; private set; }

    public AlignedBuffer Coefficients { get; } = new(prior.Order);

    public AlignedBuffer Whitened { get; } = new(prior.Order);

    public double LogLikelihood { get; private set; }

    /// <summary>log p(c, log τ²).</summary>
    public double LogPrior { get; private set; }

    /// <summary>The log of likelihood times prior, as a density in (ε, log τ²).</summary>
    public double LogTarget => LogLikelihood + LogPrior + _logJacobian;

    /// <summary>Target over proposal density, for a draw from the approximation. Its exponential estimates the segment's evidence.</summary>
    public double LogWeight
    {
        [MethodImpl(Lanes.Hot)]
        get =>
            LogTarget
            - Approximation.Smoothness.LogDensity(Math.Log(TauSquared))
            + (0.5 * (Vectors.Dot(Whitened, Whitened) + (prior.Order * Math.Log(2 * Math.PI))));
    }

    /// <summary>Turns to a segment and a τ². The coefficients must be set next.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Attach(SegmentApproximation approximation, double tauSquared)
    {
        Hold(approximation);
        TauSquared = tauSquared;
        _logJacobian = approximation.Place(tauSquared, _centre, _scale);
    }

    /// <summary>Turns to the segment and τ² of another state.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AttachLike(SegmentState other)
    {
        Hold(other.Approximation);
        (TauSquared, _logJacobian) = (other.TauSquared, other._logJacobian);
        other._centre.Span.CopyTo(_centre);
        other._scale.Span.CopyTo(_scale);
    }

    /// <summary>Draws τ² and the coefficients from a segment's approximation, <paramref name="spread"/> times as wide.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Draw(SegmentApproximation approximation, RandomStream random, double spread = 1)
    {
        Attach(approximation, Math.Min(Math.Exp(approximation.Smoothness.Draw(random)), prior.MaxTauSquared));
        random.FillNormal(Whitened.First(prior.Order));
        Vectors.Combine(spread, Whitened, 0, Whitened, Whitened);
        SetWhitened(Whitened);
    }

    [MethodImpl(Lanes.Hot)]
    public void SetWhitened(ReadOnlySpan<double> whitened)
    {
        whitened.CopyTo(Whitened);
        Colour();
        LogLikelihood = Approximation.Likelihood.LogLikelihood(Coefficients.First(prior.Order));
        LogPrior = prior.LogDensity(Coefficients, TauSquared, _scratch);
    }

    /// <summary>Sets c, whose log likelihood is computed unless it is given.</summary>
    [MethodImpl(Lanes.Hot)]
    public void SetCoefficients(ReadOnlySpan<double> coefficients, double? logLikelihood = null)
    {
        coefficients[..prior.Order].CopyTo(Coefficients);
        Vectors.Combine(1, Coefficients, -1, _centre, _scratch);
        Vectors.Divide(_scratch, _scale, _scratch);
        Approximation.Factor.Whiten(_scratch, Whitened);
        LogLikelihood = logLikelihood ?? Approximation.Likelihood.LogLikelihood(Coefficients.First(prior.Order));
        LogPrior = prior.LogDensity(Coefficients, TauSquared, _scratch);
    }

    /// <summary>The gradient of <see cref="LogTarget"/> at the present <see cref="Whitened"/>: from the likelihood itself, or from its cheap model.</summary>
    [MethodImpl(Lanes.Hot)]
    public void TargetGradient(Span<double> gradient, bool modelled)
    {
        Colour();
        if (modelled)
        {
            Approximation.Slope.Gradient(Coefficients, gradient);
        }
        else
        {
            gradient.Clear();
            Approximation.Likelihood.LogLikelihood(Coefficients.First(prior.Order), gradient[..prior.Order]);
        }

        prior.AddGradient(Coefficients, TauSquared, gradient, _scratch);
        Vectors.Multiply(_scale, gradient, _scratch);
        Approximation.Factor.WhitenGradient(_scratch, gradient);
        gradient[prior.Order..].Clear();
    }

    /// <summary>Lets the cache reuse the approximation.</summary>
    public void Release() => Hold(null);

    [MethodImpl(Lanes.Inline)]
    private void Hold(SegmentApproximation? approximation)
    {
        _approximation?.Users -= 1;
        _approximation = approximation;
        _approximation?.Users += 1;
    }

    // The padding is cleared so that an overflow in a refused proposal cannot linger there.
    [MethodImpl(Lanes.Inline)]
    private void Colour()
    {
        Approximation.Factor.Colour(Whitened, Coefficients);
        Vectors.Multiply(Coefficients, _scale, Coefficients);
        Vectors.Combine(1, Coefficients, 1, _centre, Coefficients);
        Coefficients.Span[prior.Order..].Clear();
    }
}
