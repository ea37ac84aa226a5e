using System.Numerics;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Studies;

/// <summary>x_t = Σ_k φ_k x_{t−k} + σ ε_t, with standard normal ε.</summary>
internal sealed record Autoregression(IReadOnlyList<double> Coefficients, double NoiseSd = 1)
{
    public bool IsStationary => Predictors() is not null;

    /// <summary>The process that this filter whitens, to innovations of this variance.</summary>
    public static Autoregression Of(Polynomial filter, double variance) =>
        new(Array.ConvertAll(filter.Terms[1..].ToArray(), term => -term), Math.Sqrt(variance));

    /// <summary>The log of the two-sided PSD, at a frequency in cycles a sample.</summary>
    public double LogPsd(double frequency)
    {
        var response = Complex.One;
        for (var k = 1; k <= Coefficients.Count; k++)
        {
            response -= Coefficients[k - 1] * Complex.FromPolarCoordinates(1, -2 * Math.PI * k * frequency);
        }

        return 2 * Math.Log(NoiseSd / response.Magnitude);
    }

    /// <summary>An exact draw from the stationary process: the first samples come from the predictors of lower order.</summary>
    public double[] Simulate(int length, RandomStream random)
    {
        var predictors = Predictors() ?? throw new InvalidOperationException("The process is not stationary.");
        var series = new double[length];
        for (var t = 0; t < length; t++)
        {
            series[t] = predictors[Math.Min(t, Coefficients.Count)].Next(series.AsSpan(0, t), random);
        }

        return series;
    }

    /// <summary>Draws the sample after these. Samples before the first count as zero.</summary>
    public double Next(ReadOnlySpan<double> past, RandomStream random)
    {
        var value = NoiseSd * random.Normal();
        for (var k = 1; k <= Math.Min(Coefficients.Count, past.Length); k++)
        {
            value += Coefficients[k - 1] * past[^k];
        }

        return value;
    }

    // Those of each order from 0. The process is stationary exactly when every reflection is inside (−1, 1).
    private Autoregression[]? Predictors()
    {
        var filter = new Polynomial(Coefficients.Count);
        if (!filter.SetCoefficients([.. Coefficients.Select(phi => -phi)]))
        {
            return null;
        }

        var lower = new Polynomial(Coefficients.Count);
        Autoregression OfOrder(int order)
        {
            lower.SetReflections(filter.Reflections, order);
            return Of(lower, NoiseSd * NoiseSd * filter.VarianceRatio(order));
        }

        return [.. Enumerable.Range(0, Coefficients.Count).Select(OfOrder), this];
    }
}
