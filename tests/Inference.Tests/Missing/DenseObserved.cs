using SdeCluster.Inference.Tests.Spectra;

namespace SdeCluster.Inference.Tests.Missing;

/// <summary>The observed samples as N(0, Σ + 11′), by striking rows and columns out of the dense matrix: independent of the product's code.</summary>
internal static class DenseObserved
{
    private const int LongGap = 128;

    /// <param name="covariances">From lag 0.</param>
    /// <param name="samples">With NaN for the missing ones.</param>
    public static double LogDensity(double[] covariances, double[] samples)
    {
        int[] times = [.. Enumerable.Range(0, samples.Length).Where(t => !double.IsNaN(samples[t]))];
        var stretch = new int[times.Length];
        for (var i = 1; i < times.Length; i++)
        {
            stretch[i] = stretch[i - 1] + (times[i] - times[i - 1] > LongGap ? 1 : 0);
        }

        var factor = new DenseCholesky(times.Length, (i, j) =>
            1 + (stretch[i] == stretch[j] ? covariances[times[i] - times[j]] : 0)
        );
        return factor.LogDensities(Array.ConvertAll(times, t => samples[t]))[^1];
    }

    public static double[] Blank(double[] samples, Func<int, bool> isMissing) =>
        [.. samples.Select((value, t) => isMissing(t) ? double.NaN : value)];
}
