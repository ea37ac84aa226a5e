using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// Updates a segment's coefficients by split Hamiltonian Monte Carlo in whitened coordinates. The Gaussian part of
/// the posterior is integrated exactly, as a rotation, and the rest gives kicks. Without kicks, a quarter turn is the
/// paper's independent draw from the Laplace approximation. Any kick that depends on the position alone is valid, so a
/// cheap model of the gradient usually serves.
/// </summary>
/// <remarks>
/// Rotations and kicks keep volume, so the ratio is exp(energy before − energy after), where
/// energy = |momentum|²/2 − log target.
/// </remarks>
internal sealed class CoefficientMove(SplinePrior prior, SplineNoise proposed)
{
    private const double QuarterTurn = Math.PI / 2;
    private const double FirstStep = QuarterTurn / 2;
    private const double ShortestStep = 0.01;
    private const double LongestStep = 1.5 * QuarterTurn;
    private const double ShortestModelledStep = QuarterTurn / 4;
    private const double TargetAcceptance = 0.65;
    private const int MaxKicks = 4;

    // A few paths are up to a hundred times shorter, to leave the places where the tuned step is too long.
    private const int CautiousOneIn = 16;
    private const double MostCautious = 0.01;

    private readonly AlignedBuffer _momentum = new(prior.Order);
    private readonly AlignedBuffer _scratch = new(prior.Order);

    /// <summary>The widest angle between two kicks. It is tuned in burn-in only.</summary>
    public double Step { get; set; } = FirstStep;

    /// <summary>Whether kicks use the model of the gradient. Burn-in gives it up if it forces short steps, as on a short series with sharp peaks.</summary>
    public bool Modelled { get; set; } = true;

    private double KineticEnergy => 0.5 * Vectors.Dot(_momentum, _momentum);

    /// <summary>Tries the move, and tunes the step at <paramref name="adaptationRate"/>.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Try(SplineNoise current, double adaptationRate, RandomStream random)
    {
        var cautious = random.Below(CautiousOneIn) == 0;
        var kicks = Math.Min((int)Math.Ceiling(QuarterTurn / Step), MaxKicks);
        var jitter = cautious ? Math.Pow(MostCautious, random.Uniform()) : 0.9 + (0.3 * random.Uniform());
        var angle = Math.Min(Step, QuarterTurn / kicks) * jitter;

        DrawMomentum(random);
        var energyBefore = KineticEnergy - current.LogTarget;
        Evolve(current, kicks, angle);
        var logRatio = energyBefore - KineticEnergy + proposed.LogTarget;

        if (adaptationRate > 0 && !cautious)
        {
            Tune(logRatio, adaptationRate);
        }

        var accepted = random.Accepts(logRatio);
        if (accepted)
        {
            current.Become(proposed);
        }

        return accepted;
    }

    [MethodImpl(Lanes.Inline)]
    private void DrawMomentum(RandomStream random)
    {
        _momentum.Span.Clear();
        random.FillNormal(_momentum.First(prior.Order));
    }

    // Half a rotation, then kicks with whole rotations between them, then half a rotation.
    [MethodImpl(Lanes.Hot)]
    private void Evolve(SplineNoise current, int kicks, double angle)
    {
        var (halfSin, halfCos) = Math.SinCos(angle / 2);
        var wholeSin = 2 * halfSin * halfCos;
        var wholeCos = 1 - (2 * halfSin * halfSin);

        proposed.AttachLike(current);
        Span<double> position = proposed.Whitened;
        current.Whitened.Span.CopyTo(position);
        Rotate(position, halfSin, halfCos);
        for (var kick = 1; kick < kicks; kick++)
        {
            KickMomentum(position, angle);
            Rotate(position, wholeSin, wholeCos);
        }

        KickMomentum(position, angle);
        Rotate(position, halfSin, halfCos);
        proposed.SetWhitened(position);
    }

    // The force is the target's gradient less the standard normal's, which is −position.
    [MethodImpl(Lanes.Inline)]
    private void KickMomentum(ReadOnlySpan<double> position, double angle)
    {
        proposed.TargetGradient(_scratch, Modelled);
        Vectors.Combine(1, _scratch, 1, position, _scratch);
        Vectors.Combine(1, _momentum, angle, _scratch, _momentum);
    }

    [MethodImpl(Lanes.Inline)]
    private void Rotate(Span<double> position, double sin, double cos)
    {
        Vectors.Combine(cos, position, sin, _momentum, _scratch);
        Vectors.Combine(-sin, position, cos, _momentum, _momentum);
        _scratch.Span.CopyTo(position);
    }

    [MethodImpl(Lanes.Inline)]
    private void Tune(double logRatio, double adaptationRate)
    {
        var acceptance = double.IsNaN(logRatio) ? 0 : Math.Exp(Math.Min(logRatio, 0));
        var step = Step * Math.Exp(adaptationRate * (acceptance - TargetAcceptance));
        Step = Math.Clamp(step, ShortestStep, LongestStep);
        if (Modelled && Step < ShortestModelledStep)
        {
            Modelled = false;
            Step = FirstStep;
        }
    }
}
