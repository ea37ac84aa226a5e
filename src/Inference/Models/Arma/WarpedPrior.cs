using MathNet.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// A prior for filters whose features crowd at low frequencies, as those of a finely sampled recording do. The map
/// z → (z − λ)/(1 − λz) of the roots stretches the low frequencies by (1 + λ)/(1 − λ), and each mapped polynomial has
/// coefficients that are uniform over the stationary region.
/// </summary>
/// <remarks>On the coefficients of a polynomial A of order p, the map has the Jacobian (1 − λ²)^(p(p+1)/2) / A(λ)^(p+1).</remarks>
internal static class WarpedPrior
{
    // The values of λ, equally likely. They stretch by 3, 9 and 27.
    private static readonly double[] s_warps = [1 / 2.0, 4 / 5.0, 13 / 14.0];

    private static readonly double[] s_logSqueezes = Array.ConvertAll(s_warps, warp => Math.Log(1 - (warp * warp)));

    // Of the stationary region, for each order.
    private static readonly double[] s_logVolumes =
    [
        .. Enumerable
            .Range(0, ArmaFilter.HighestMixedOrder + 1)
            .Select(order => Enumerable.Range(1, order).Sum(LogWidth)),
    ];

    /// <summary>Of the reflections of a mixed filter.</summary>
    public static double LogDensity(ArmaFilter filter)
    {
        Span<double> ofWarps = stackalloc double[s_warps.Length];
        for (var i = 0; i < s_warps.Length; i++)
        {
            ofWarps[i] = LogDensity(filter.Ar, i) + LogDensity(filter.Ma, i);
        }

        return LogSpace.Sum(ofWarps) - Math.Log(s_warps.Length) + filter.LogJacobian;
    }

    // Of the coefficients.
    private static double LogDensity(Polynomial polynomial, int warp)
    {
        var order = polynomial.Order;
        double value = 0;
        for (var power = order; power >= 0; power--)
        {
            value = (value * s_warps[warp]) + polynomial.Terms[power];
        }

        return ((order + 1) * ((0.5 * order * s_logSqueezes[warp]) - Math.Log(value))) - s_logVolumes[order];
    }

    // The integral over one reflection of its factor in the Jacobian to the coefficients.
    private static double LogWidth(int lag) =>
        (lag * Math.Log(2)) + SpecialFunctions.BetaLn((lag + 1) / 2, (lag / 2) + 1);
}
