namespace SdeCluster.Inference.Studies;

/// <summary>The autoregression that R's <c>spec.ar</c> fits by default.</summary>
internal static class YuleWalker
{
    /// <summary>Solves the Yule-Walker equations at each order up to 10·log₁₀(n), and takes the order of lowest AIC.</summary>
    public static Autoregression Fit(double[] series)
    {
        var n = series.Length;

        // R allows n − 1, at which its correction of the variance divides by zero.
        var highestOrder = Math.Min(n - 2, (int)(10 * Math.Log10(n)));
        var covariances = Autocovariances(series, highestOrder);
        double[] coefficients = [];
        var variance = covariances[0];
        var best = (Coefficients: coefficients, Variance: variance, Aic: n * Math.Log(variance));
        for (var order = 1; order <= highestOrder; order++)
        {
            var predicted = coefficients.Select((phi, k) => phi * covariances[order - 1 - k]).Sum();
            var reflection = (covariances[order] - predicted) / variance;
            coefficients =
            [
                .. coefficients.Zip(Enumerable.Reverse(coefficients), (phi, mirrored) => phi - (reflection * mirrored)),
                reflection,
            ];
            variance *= 1 - (reflection * reflection);
            var aic = (n * Math.Log(variance)) + (2 * order);
            if (aic < best.Aic)
            {
                best = (coefficients, variance, aic);
            }
        }

        var degreesOfFreedom = n - best.Coefficients.Length - 1;
        return new Autoregression(best.Coefficients, Math.Sqrt(best.Variance * n / degreesOfFreedom));
    }

    private static double[] Autocovariances(double[] series, int lastLag)
    {
        var mean = series.Average();
        var covariances = new double[lastLag + 1];
        for (var lag = 0; lag <= lastLag; lag++)
        {
            for (var t = lag; t < series.Length; t++)
            {
                covariances[lag] += (series[t] - mean) * (series[t - lag] - mean) / series.Length;
            }
        }

        return covariances;
    }
}
