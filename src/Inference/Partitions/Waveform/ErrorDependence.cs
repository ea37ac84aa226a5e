using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>Whether an autoregression has left independent errors, whatever their distribution.</summary>
internal static class ErrorDependence
{
    private const int MostErrors = 8192;
    private const int LongestLag = 256;
    private const int NearLags = 24;
    private const double HighScore = 3;

    /// <summary>
    /// Whether any of three scores is high. Each is nearly standard normal for independent errors. Two find a waveform that repeats,
    /// in the errors or in their sizes. The third finds sizes that cluster.
    /// </summary>
    public static bool Shows(double[] errors)
    {
        var n = Math.Min(errors.Length, MostErrors);
        var start = (errors.Length - n) / 2;
        var squashed = Squash(errors[start..(start + n)], scales: 2);
        var lags = Math.Min(n / 3, LongestLag);
        var ofErrors = Autocorrelations.Of(squashed, lags);
        var ofSizes = Autocorrelations.Of(Array.ConvertAll(squashed, Math.Abs), lags);
        double Portmanteau(double[] correlations) =>
            (Autocorrelations.LjungBox(correlations, n) - lags) / Math.Sqrt(2 * lags);

        var near = Math.Min(lags, NearLags);
        var clustering = Blas.Sum(ofSizes.AsSpan(1, near)) * Math.Sqrt((double)n / near);
        return Math.Max(clustering, Math.Max(Portmanteau(ofErrors), Portmanteau(ofSizes))) > HighScore;
    }

    /// <summary>Maps errors into (−1, 1), nearly in proportion up to so many times their usual size.</summary>
    public static double[] Squash(double[] errors, double scales)
    {
        // Where most errors are zero, the few others set the size.
        const int ValuesForQuantiles = 1000;
        var sizes = Array.ConvertAll(StratifiedSample.Places(errors.Length, ValuesForQuantiles), t =>
            Math.Abs(errors[t])
        );
        var usual = scales * Math.Max(Quantiles.Of(sizes, 0.5), 0.25 * Quantiles.Of(sizes, 0.95));
        return Array.ConvertAll(errors, error => error == 0 ? 0 : error / Math.Sqrt((error * error) + (usual * usual)));
    }
}
