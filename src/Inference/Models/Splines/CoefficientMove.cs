using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// Updates a segment's coefficients by split Hamiltonian Monte Carlo in whitened coordinates. The Gaussian part of
/// the posterior is integrated exactly, as a rotation, and the rest gives kicks. Without kicks, a quarter turn is the
/// paper's independent draw from the Laplace approximation. Any kick that depends on the position alone is valid, so a
/// cheap model of the gradient usually serves.
/// </summary>
internal sealed class CoefficientMove(PartitionState state, RandomStream random)
{
    private const double QuarterTurn = Math.PI / 2;
    private const double TargetAcceptance = 0.65;
    private const int MaxKicks = 4;

    private readonly AlignedBuffer _momentum = new(state.Spline.Order);
    private readonly AlignedBuffer _scratch = new(state.Spline.Order);

    /// <summary>The widest angle between two kicks. It is tuned in burn-in only.</summary>
    public double Step { get; set; } = QuarterTurn / 2;

    /// <summary>Whether kicks use the model of the gradient. Burn-in gives it up if it forces short steps, as on a short series with sharp peaks.</summary>
    public bool Modelled { get; set; } = true;

    /// <summary>Tries the move on segment j, and tunes the step at <paramref name="adaptationRate"/>.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Try(int j, double adaptationRate)
    {
        var current = state[j];
        var proposed = state.Proposed(0);
        Span<double> position = proposed.Whitened;

        // One path in 16 is much shorter, to leave the places where the tuned step is too long.
        var cautious = random.Below(16) == 0;
        var kicks = Math.Min((int)Math.Ceiling(QuarterTurn / Step), MaxKicks);
        var angle =
            Math.Min(Step, QuarterTurn / kicks)
            * (cautious ? Math.Pow(0.01, random.Uniform()) : 0.9 + (0.3 * random.Uniform()));
        var (halfSin, halfCos) = Math.SinCos(angle / 2);

        proposed.AttachLike(current);
        current.Whitened.Span.CopyTo(position);
        _momentum.Span.Clear();
        random.FillNormal(_momentum.First(state.Spline.Order));
        var energy = (0.5 * Vectors.Dot(_momentum, _momentum)) - current.LogTarget;

        Rotate(position, halfSin, halfCos);
        for (var kick = 1; kick <= kicks; kick++)
        {
            proposed.TargetGradient(_scratch, Modelled);
            Vectors.Combine(1, _scratch, 1, position, _scratch);
            Vectors.Combine(1, _momentum, angle, _scratch, _momentum);
            var whole = kick < kicks;
            Rotate(position, whole ? 2 * halfSin * halfCos : halfSin, whole ? 1 - (2 * halfSin * halfSin) : halfCos);
        }

        proposed.SetWhitened(position);
        var logRatio = energy - (0.5 * Vectors.Dot(_momentum, _momentum)) + proposed.LogTarget;
        if (adaptationRate > 0 && !cautious)
        {
            var acceptance = double.IsNaN(logRatio) ? 0 : Math.Exp(Math.Min(logRatio, 0));
            Step = Math.Clamp(
                Step * Math.Exp(adaptationRate * (acceptance - TargetAcceptance)),
                0.01,
                1.5 * QuarterTurn
            );
            (Modelled, Step) = Modelled && Step < QuarterTurn / 4 ? (false, QuarterTurn / 2) : (Modelled, Step);
        }

        var accepted = random.Accepts(logRatio);
        if (accepted)
        {
            state.Replace(j, 1, 1);
        }

        return accepted;
    }

    [MethodImpl(Lanes.Inline)]
    private void Rotate(Span<double> position, double sin, double cos)
    {
        Vectors.Combine(cos, position, sin, _momentum, _scratch);
        Vectors.Combine(-sin, position, cos, _momentum, _momentum);
        _scratch.Span.CopyTo(position);
    }
}
