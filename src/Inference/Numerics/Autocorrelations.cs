namespace SdeCluster.Inference.Numerics;

/// <summary>Sample autocorrelations, with divisor n as in R's <c>acf</c>.</summary>
internal static class Autocorrelations
{
    /// <summary>From lag 0 to the last lag. Those of a constant series are 0.</summary>
    public static double[] Of(ReadOnlySpan<double> values, int lastLag)
    {
        var centred = new double[values.Length];
        Blas.Centre(values, centred);
        var total = Blas.Dot(centred, centred);
        var correlations = new double[lastLag + 1];
        for (var lag = 0; lag <= lastLag && total > 0; lag++)
        {
            correlations[lag] = Blas.Dot(centred.AsSpan(lag), centred) / total;
        }

        return correlations;
    }

    /// <summary>Ljung and Box's statistic over every lag but 0. For n independent values it is χ², with a degree for each.</summary>
    public static double LjungBox(double[] correlations, int n) =>
        correlations.Select((r, lag) => lag == 0 ? 0 : n * (n + 2.0) * r * r / (n - lag)).Sum();
}
