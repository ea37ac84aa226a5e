using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// A quadratic expansion of the log posterior of a filter's coefficients, with σ² integrated out. Proposals are made in
/// the coefficients and not in the reflections: a sharp mode pins A near one frequency, which is linear in the first
/// and curved in the second.
/// </summary>
/// <remarks>
/// The expanded function is −(n − 1)/2 · log(sum of squares) + Σ_m h(k_m). Each h is the reflection's log prior, plus
/// what is left when the Jacobian to the coefficients meets the covariance's determinant: ½ log(1 − k²) at an odd lag
/// and log(1 − k) at an even one. A little pull towards zero keeps cancelling roots from drifting along their ridge.
/// </remarks>
internal sealed class ArmaExpansion(ArmaPrior prior)
{
    // The precision of a uniform reflection.
    private const double Pull = 3;

    // A step that does not rise is shortened by this factor, down to this share.
    private const double Shortening = 0.4;
    private const double ShortestStep = 0.003;

    private readonly double[] _step = new double[prior.Bases];
    private readonly double[] _terms = new double[prior.Bases + 1];
    private readonly AlignedBuffer _sensitivities = new((prior.Bases + 1) * Lanes.Pad(prior.Bases));
    private readonly AlignedBuffer _scratch = new(prior.Bases);

    /// <summary>The precision. Its centre is set by <see cref="Centre"/>.</summary>
    public NormalApproximation Shape { get; } = new(prior.Bases);

    /// <summary>The rise in the log posterior that Newton's step promises.</summary>
    public double Gain { get; private set; }

    /// <summary>The function that is expanded.</summary>
    public double Objective(ArmaFilter filter, ArmaScore score) =>
        score.IsUsable
            ? (-0.5 * (score.Observed - 1) * Math.Log(score.SumOfSquares))
                - (0.5 * score.LogDeterminantOfGaps)
                + Penalty(filter.Ar)
                + Penalty(filter.Ma)
            : double.NegativeInfinity;

    /// <summary>Expands about a filter. The score is unusable if that fails.</summary>
    public ArmaScore Expand(ArmaFilter filter, IArmaLikelihood likelihood)
    {
        var score = Expand(filter, likelihood, mustBePositive: false);
        return score.IsUsable ? score : Expand(filter, likelihood, mustBePositive: true);
    }

    /// <summary>Centres <see cref="Shape"/> on the filter that was expanded about, moved by a share of Newton's step.</summary>
    public void Centre(ArmaFilter filter, double share)
    {
        filter.WriteCoefficients(Shape.Centre);
        Blas.AddMultiple(_step.AsSpan(0, Shape.Dimension), share, Shape.Centre);
    }

    /// <summary>Sets another filter to the longest share of Newton's step that raises the objective. False if none does.</summary>
    public bool TryStep(ArmaFilter filter, ArmaScore score, IArmaLikelihood likelihood, ArmaFilter stepped)
    {
        var reached = Objective(filter, score);
        for (var share = 1.0; share > ShortestStep; share *= Shortening)
        {
            Centre(filter, share);
            if (
                stepped.SetCoefficients(filter.Orders, Shape.Centre)
                && Objective(stepped, likelihood.Score(stepped)) > reached
            )
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Lanes.Hot)]
    private ArmaScore Expand(ArmaFilter filter, IArmaLikelihood likelihood, bool mustBePositive)
    {
        var slope = _step.AsSpan(0, filter.Orders.Total);
        var score = likelihood.Expand(filter, slope, Shape, mustBePositive);
        if (!score.IsUsable)
        {
            return ArmaScore.None;
        }

        var precision = 1 / score.Variance;
        for (var i = 0; i < slope.Length; i++)
        {
            slope[i] *= -precision;
            foreach (ref var entry in Shape.Row(i))
            {
                entry *= precision;
            }
        }

        AddPenalty(filter.Ar, first: 0);
        AddPenalty(filter.Ma, first: filter.Ar.Order);
        if (!Shape.Factorise())
        {
            return ArmaScore.None;
        }

        Gain = 0.5 * Shape.Solve(slope);
        return score;
    }

    private double Penalty(Polynomial polynomial)
    {
        double total = 0;
        for (var m = 1; m <= polynomial.Order; m++)
        {
            var k = polynomial.Reflections[m - 1];
            var edge = m % 2 == 1 ? Math.Sqrt((1 - k) * (1 + k)) : 1 - k;
            total += Math.Log(prior.Density(m, k) * edge) - (0.5 * Pull * k * k);
        }

        return total;
    }

    // Levinson's recursion is run backwards with its derivatives: at step m, row m is the gradient of k_m.
    [MethodImpl(Lanes.Hot)]
    private void AddPenalty(Polynomial polynomial, int first)
    {
        var order = polynomial.Order;
        polynomial.Terms.CopyTo(_terms);
        _sensitivities.First((order + 1) * Lanes.Pad(order)).Clear();
        for (var j = 1; j <= order; j++)
        {
            Sensitivity(j, order)[j - 1] = 1;
        }

        for (var m = order; m > 0; m--)
        {
            var (slope, curvature) = Derivatives(m, polynomial.Reflections[m - 1]);
            var ofReflection = Sensitivity(m, order);
            Blas.AddMultiple(ofReflection[..order], slope, _step.AsSpan(first));
            for (var i = 0; i < order; i++)
            {
                Blas.AddMultiple(ofReflection[..(i + 1)], curvature * ofReflection[i], Shape.Row(first + i)[first..]);
            }

            StepDown(m, order);
        }
    }

    // The slope of h, and minus its second derivative.
    private (double Slope, double Curvature) Derivatives(int lag, double k)
    {
        var (slope, curvature) = prior.Derivatives(lag, k);
        var room = (1 - k) * (1 + k);
        slope -= (Pull * k) + (lag % 2 == 1 ? k / room : 1 / (1 - k));
        curvature += Pull + (lag % 2 == 1 ? (1 + (k * k)) / (room * room) : 1 / ((1 - k) * (1 - k)));
        return (slope, curvature);
    }

    // a′_j = (a_j − k a_{m−j})/(1 − k²), so da′_j = (da_j − k da_{m−j} + (k a′_j − a′_{m−j}) dk)/(1 − k²).
    [MethodImpl(Lanes.Hot)]
    private void StepDown(int m, int order)
    {
        var k = _terms[m];
        var scale = 1 / ((1 - k) * (1 + k));
        var ofReflection = Sensitivity(m, order);
        var mixed = _scratch.First(ofReflection.Length);
        Polynomial.StepDown(_terms, m);
        for (var j = 1; j <= m - j; j++)
        {
            var low = Sensitivity(j, order);
            var high = Sensitivity(m - j, order);
            Vectors.Combine(scale, low, -k * scale, high, mixed);
            Vectors.Combine(scale, high, -k * scale, low, high);
            Vectors.Combine(1, high, scale * ((k * _terms[m - j]) - _terms[j]), ofReflection, high);
            Vectors.Combine(1, mixed, scale * ((k * _terms[j]) - _terms[m - j]), ofReflection, low);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private Span<double> Sensitivity(int j, int order) => _sensitivities.Slice(j * Lanes.Pad(order), Lanes.Pad(order));
}
