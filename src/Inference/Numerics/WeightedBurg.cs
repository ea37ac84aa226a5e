using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary><see cref="Burg"/>'s method with a weight on each error. A prediction that needs a missing value has none.</summary>
internal static class WeightedBurg
{
    private const double Largest = 0.9999;

    // The innovations keep this share of the variance. With less, a filter could not tell them from its rounding.
    private const double LeastShare = 1e-9;

    /// <summary>At the order from 1 up that Schwarz's criterion picks. Null if no two neighbours are observed.</summary>
    /// <param name="samples">With mean 0. A missing one is NaN.</param>
    /// <param name="weights">Equal if null.</param>
    /// <param name="highestOrder">Less than the number of samples.</param>
    [MethodImpl(Lanes.Hot)]
    public static (double[] Reflections, double Variance)? Fit(
        ReadOnlySpan<double> samples,
        double[]? weights,
        int highestOrder
    )
    {
        const int FewestErrorsALag = 3;
        var n = samples.Length;
        double[] forward = new double[n],
            used = new double[n],
            weighted = new double[n];
        for (var t = 0; t < n; t++)
        {
            (forward[t], used[t]) = double.IsNaN(samples[t]) ? (0, 0) : (samples[t], weights?[t] ?? 1);
        }

        double[] backward = [.. forward];
        var reflections = new double[highestOrder];
        (int Order, double Gain, double Variance) best = (0, double.NegativeInfinity, 0);
        double gain = 0;
        double share = 1;
        for (var m = 1; m <= highestOrder; m++)
        {
            var count = 0;
            var (cross, ahead, behind) = (0.0, 0.0, 0.0);
            for (var t = m; t < n; t++)
            {
                var weight = used[t] = double.IsNaN(samples[t - m]) ? 0 : used[t];
                count += weight > 0 ? 1 : 0;
                cross += weight * forward[t] * backward[t - m];
                ahead += weight * forward[t] * forward[t];
                behind += weight * backward[t - m] * backward[t - m];
            }

            if (count <= FewestErrorsALag * m)
            {
                break;
            }

            var k = reflections[m - 1] = Math.Clamp(-2 * cross / (ahead + behind + double.Epsilon), -Largest, Largest);
            share *= 1 - (k * k);
            if (share < LeastShare)
            {
                break;
            }

            gain -= 0.5 * ((count * Math.Log(1 - (k * k))) + Math.Log(n));
            best = gain > best.Gain ? (m, gain, (ahead + (k * ((2 * cross) + (k * behind)))) / count) : best;
            forward.AsSpan(m).CopyTo(weighted);
            Blas.AddMultiple(backward.AsSpan(0, n - m), k, forward.AsSpan(m));
            Blas.AddMultiple(weighted.AsSpan(0, n - m), k, backward);
        }

        return best.Order == 0 ? null : (reflections[..best.Order], best.Variance);
    }
}
