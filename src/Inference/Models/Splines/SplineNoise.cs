using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// One segment's τ² and coefficients c, and the same point in the coordinates ε of the segment's approximation,
/// in which the posterior is nearly standard normal. Moves propose in ε.
/// </summary>
internal sealed class SplineNoise(SplineNoiseModel model) : ISegment
{
    private const double WidestSpread = 2;
    private const double NarrowestSpread = 0.01;
    private const double Narrowing = 0.7;

    private readonly SplinePrior _prior = model.Prior;
    private readonly AlignedBuffer _scratch = new(model.Prior.Order);
    private AlignedBuffer _centre = new(model.Prior.Order);
    private AlignedBuffer _scale = new(model.Prior.Order);
    private SplineApproximation? _approximation;
    private double _logJacobian;

    public SplineApproximation Approximation => _approximation!;

    public Extent Extent => Approximation.Extent;

    public double TauSquared { get; private set; }

    public AlignedBuffer Coefficients { get; private set; } = new(model.Prior.Order);

    public AlignedBuffer Whitened { get; private set; } = new(model.Prior.Order);

    public double LogLikelihood { get; private set; }

    /// <summary>log p(c, log τ²).</summary>
    public double LogPrior { get; private set; }

    /// <summary>The log of likelihood times prior, as a density in (ε, log τ²).</summary>
    public double LogTarget => LogLikelihood + LogPrior + _logJacobian;

    public double LogWeight
    {
        [MethodImpl(Lanes.Hot)]
        get
        {
            var logOfTauProposal = Approximation.Smoothness.LogDensity(Math.Log(TauSquared));
            var logOfNormal = -0.5 * (Vectors.Dot(Whitened, Whitened) + (_prior.Order * Math.Log(2 * Math.PI)));
            return LogTarget - logOfTauProposal - logOfNormal;
        }
    }

    private ISegmentLikelihood Likelihood => Approximation.Likelihood;

    public void Draw(Extent extent, RandomStream random) => Draw(extent, random, spread: 1);

    public void Disperse(Extent extent, RandomStream random)
    {
        // Where the approximation is poor, a wide draw can land on a cliff that no step gets off.
        for (var spread = WidestSpread; spread > NarrowestSpread; spread *= Narrowing)
        {
            Draw(extent, random, spread);
            var lowestPlausible = Approximation.LogEvidence - (4 * _prior.Order) - 20;
            if (LogTarget > lowestPlausible)
            {
                return;
            }
        }
    }

    /// <summary>Keeps ε, and the offset of log τ² from the approximation's best.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Transport(ISegment from, Extent extent, RandomStream random)
    {
        var other = (SplineNoise)from;
        var approximation = model.Approximate(extent);
        Attach(approximation, other.TauSquared * approximation.TauSquared / other.Approximation.TauSquared);
        SetWhitened(other.Whitened);
    }

    [MethodImpl(Lanes.Hot)]
    public void Keep(ISegment from, Extent extent)
    {
        var other = (SplineNoise)from;
        Attach(model.Approximate(extent), other.TauSquared);
        SetCoefficients(other.Coefficients);
    }

    public bool Scan(Extent stretch, bool backwards, Span<double> logLikelihoods) =>
        model.Prefixes.Compute(Coefficients.First(_prior.Order), model.Samples.Of(stretch), backwards, logLikelihoods);

    /// <summary>τ², then c_0..c_M.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Write(List<float> parameters)
    {
        parameters.Add((float)TauSquared);
        foreach (var coefficient in Coefficients.First(_prior.Order))
        {
            parameters.Add((float)coefficient);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void Read(Extent extent, ReadOnlySpan<float> parameters)
    {
        for (var k = 0; k < _prior.Order; k++)
        {
            Coefficients[k] = parameters[k + 1];
        }

        // Rounding to single precision may have taken τ² past its limit.
        Attach(model.Approximate(extent), Math.Min(parameters[0], _prior.MaxTauSquared));
        SetCoefficients(Coefficients, logLikelihood: 0);
    }

    public void Save(List<double> values) =>
        values.AddRange([LogLikelihood, TauSquared, .. Coefficients.First(_prior.Order)]);

    public int Restore(Extent extent, ReadOnlySpan<double> values)
    {
        Attach(model.Approximate(extent), tauSquared: values[1]);
        SetCoefficients(values[2..], logLikelihood: values[0]);
        return 2 + _prior.Order;
    }

    public void Release() => Hold(null);

    /// <summary>Turns to a segment and a τ². The coefficients must be set next.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Attach(SplineApproximation approximation, double tauSquared)
    {
        Hold(approximation);
        TauSquared = tauSquared;
        _logJacobian = approximation.Place(tauSquared, _centre, _scale);
    }

    /// <summary>Turns to the samples of another state, with another τ².</summary>
    public void AttachLike(SplineNoise other, double tauSquared)
    {
        Attach(other.Approximation, tauSquared);
    }

    /// <summary>Turns to the samples and τ² of another state.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AttachLike(SplineNoise other)
    {
        Hold(other.Approximation);
        TauSquared = other.TauSquared;
        _logJacobian = other._logJacobian;
        other._centre.Span.CopyTo(_centre);
        other._scale.Span.CopyTo(_scale);
    }

    /// <summary>Becomes an accepted proposal for the same extent, which is left with this segment's old buffers.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Become(SplineNoise proposed)
    {
        (Coefficients, proposed.Coefficients) = (proposed.Coefficients, Coefficients);
        (Whitened, proposed.Whitened) = (proposed.Whitened, Whitened);
        (_centre, proposed._centre) = (proposed._centre, _centre);
        (_scale, proposed._scale) = (proposed._scale, _scale);
        TauSquared = proposed.TauSquared;
        LogLikelihood = proposed.LogLikelihood;
        LogPrior = proposed.LogPrior;
        _logJacobian = proposed._logJacobian;
    }

    [MethodImpl(Lanes.Hot)]
    public void SetWhitened(ReadOnlySpan<double> whitened)
    {
        whitened.CopyTo(Whitened);
        Colour();
        LogLikelihood = Likelihood.LogLikelihood(Coefficients.First(_prior.Order));
        LogPrior = _prior.LogDensity(Coefficients, TauSquared, _scratch);
    }

    /// <summary>Sets c, whose log likelihood is computed unless it is given.</summary>
    [MethodImpl(Lanes.Hot)]
    public void SetCoefficients(ReadOnlySpan<double> coefficients, double? logLikelihood = null)
    {
        coefficients[.._prior.Order].CopyTo(Coefficients);
        Vectors.Combine(1, Coefficients, -1, _centre, _scratch);
        Vectors.Divide(_scratch, _scale, _scratch);
        Approximation.Factor.Whiten(_scratch, Whitened);
        LogLikelihood = logLikelihood ?? Likelihood.LogLikelihood(Coefficients.First(_prior.Order));
        LogPrior = _prior.LogDensity(Coefficients, TauSquared, _scratch);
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
            Likelihood.LogLikelihood(Coefficients.First(_prior.Order), gradient[.._prior.Order]);
        }

        _prior.AddGradient(Coefficients, TauSquared, gradient, _scratch);
        Vectors.Multiply(_scale, gradient, _scratch);
        Approximation.Factor.WhitenGradient(_scratch, gradient);
        gradient[_prior.Order..].Clear();
    }

    [MethodImpl(Lanes.Hot)]
    private void Draw(Extent extent, RandomStream random, double spread)
    {
        var approximation = model.Approximate(extent);
        var tauSquared = Math.Exp(approximation.Smoothness.Draw(random));
        Attach(approximation, Math.Min(tauSquared, _prior.MaxTauSquared));
        random.FillNormal(Whitened.First(_prior.Order));
        Vectors.Combine(spread, Whitened, 0, Whitened, Whitened);
        SetWhitened(Whitened);
    }

    [MethodImpl(Lanes.Inline)]
    private void Hold(SplineApproximation? approximation)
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
        Coefficients.Span[_prior.Order..].Clear();
    }
}
