using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Drift;

/// <summary>One draw of a <see cref="MovingArma"/>, whose scale is here the deviation of its innovations.</summary>
/// <param name="Orders">Of A and C.</param>
/// <param name="Curves">For each, a constant and then the coefficients of the slow shapes.</param>
internal sealed record DriftDraw(Orders Orders, double[][] Curves)
{
    /// <summary>A curve's value at a time from 0 to 1.</summary>
    public double At(int curve, double time)
    {
        var total = Curves[curve][0];
        for (var k = 1; k < Curves[curve].Length; k++)
        {
            total += Curves[curve][k] * CurveTerm.Slow(k - 1, time);
        }

        return total;
    }

    /// <summary>The stationary process that it is at a time.</summary>
    public FrozenArma At(double time)
    {
        Reflected Of(int first, int order)
        {
            var polynomial = new Reflected(order);
            polynomial.Set(
                [.. Enumerable.Range(first, order).Select(curve => new[] { At(curve, time) })],
                0,
                withSlopes: false
            );
            return polynomial;
        }

        return new(2 * At(0, time), Of(1, Orders.Ar), Of(1 + Orders.Ar, Orders.Ma).Terms[^1]);
    }
}

/// <summary>A drifting noise at one time.</summary>
/// <param name="LogVariance">Of its innovations.</param>
/// <param name="Ar">A, with its lower orders.</param>
/// <param name="Ma">The terms of C.</param>
internal sealed record FrozenArma(double LogVariance, Reflected Ar, double[] Ma)
{
    /// <param name="cosines">Of the frequencies, as <see cref="CosineSeries.Grid"/> gives them.</param>
    /// <param name="logs">The result, as long as those.</param>
    /// <param name="scratch">Likewise.</param>
    public void LogPsd(ReadOnlySpan<double> cosines, Span<double> logs, Span<double> scratch) =>
        ArmaFilter.LogPsd(Ar.Terms[^1], Ma, LogVariance, cosines, logs, scratch);

    public double Variance()
    {
        // The autocovariances of the autoregression alone, by Yule and Walker's equations of each order.
        var own = new double[Ma.Length];
        own[0] = Math.Exp(LogVariance) / (Ar.Shrinking[0] * Ar.Shrinking[0]);
        for (var m = 1; m < own.Length; m++)
        {
            own[m] = -Ar.Terms[Math.Min(m, Ar.Terms.Length - 1)]
                .Skip(1)
                .Select((term, i) => term * own[m - 1 - i])
                .Sum();
        }

        return Ma.SelectMany((one, i) => Ma.Select((other, j) => one * other * own[Math.Abs(i - j)])).Sum();
    }
}
