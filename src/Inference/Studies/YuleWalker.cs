using SdeCluster.Inference.Numerics;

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
        var order = Levinson.OrderByAic(Levinson.Fit(covariances, highestOrder).Filter.Reflections, n);
        var (filter, variance) = Levinson.Fit(covariances, order);
        return Autoregression.Of(filter, variance * n / (n - order - 1));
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
