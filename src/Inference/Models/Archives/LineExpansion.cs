using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Archives;

/// <summary>
/// Newton's approximation to one line's posterior under a given filter. It differences the likelihood itself, so it holds
/// beneath a sharp pole and near the ends of a segment, where the Cramér-Rao deviations do not.
/// </summary>
internal sealed class LineExpansion(IArmaLikelihood likelihood, int longest)
{
    private const int Dimension = Sinusoid.Dimension;

    // A faint line says little of its frequency, which is then held to this deviation.
    private const double WidestInBins = 0.3;

    private readonly double[][] _derivatives = [new double[longest], new double[longest], new double[longest]];
    private readonly double[] _moved = new double[longest];

    /// <summary>Null if the filter has no likelihood.</summary>
    /// <param name="line">Where to expand.</param>
    /// <param name="residual">The samples less all the lines, this one included.</param>
    /// <param name="extent">Where they lie.</param>
    /// <param name="filter">Of the background.</param>
    public NormalApproximation? About(Sinusoid line, ReadOnlySpan<double> residual, Extent extent, ArmaFilter filter)
    {
        var n = extent.Length;
        likelihood.Bind(residual, extent);
        var score = likelihood.Score(filter);
        if (!score.IsUsable)
        {
            return null;
        }

        var logVariance = Math.Log(score.Variance);
        Span<double> steps = stackalloc double[Dimension];
        line.Deviations(n, logVariance + filter.LogShape(line.Frequency)).WriteTo(steps);
        line.Derivatives(-0.5 * (n - 1), Derivative(0, n), Derivative(1, n), Derivative(2, n));

        double After(ReadOnlySpan<double> start, int u, double alongU, int v, double alongV)
        {
            var moved = _moved.AsSpan(0, n);
            start.CopyTo(moved);
            Blas.AddMultiple(Derivative(u, n), -alongU, moved);
            Blas.AddMultiple(Derivative(v, n), -alongV, moved);
            likelihood.Bind(moved, extent);
            return likelihood.Score(filter).LogLikelihood(logVariance);
        }

        // The log likelihood is quadratic along the derivatives, so these differences are exact.
        var centre = score.LogLikelihood(logVariance);
        var shape = new NormalApproximation(Dimension);
        shape.Reset(Dimension);
        Span<double> ahead = stackalloc double[Dimension];
        Span<double> slope = stackalloc double[Dimension];
        for (var u = 0; u < Dimension; u++)
        {
            ahead[u] = After(residual, u, steps[u], u, 0);
            var behind = After(residual, u, -steps[u], u, 0);
            slope[u] = (ahead[u] - behind) / (2 * steps[u]);
            shape.Row(u)[u] = ((2 * centre) - ahead[u] - behind) / (steps[u] * steps[u]);
            for (var v = 0; v < u; v++)
            {
                var both = After(residual, u, steps[u], v, steps[v]);
                shape.Row(u)[v] = (ahead[u] + ahead[v] - both - centre) / (steps[u] * steps[v]);
            }
        }

        shape.Row(0)[0] += Math.Pow(n / WidestInBins, 2);
        if (!shape.Factorise())
        {
            return null;
        }

        shape.Solve(slope);
        LineFitter.Moved(line, slope, n).WriteTo(shape.Centre);
        return shape;
    }

    private Span<double> Derivative(int part, int length) => _derivatives[part].AsSpan(0, length);
}
