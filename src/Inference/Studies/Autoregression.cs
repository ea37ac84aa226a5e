using System.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Studies;

/// <summary>x_t = Σ_k φ_k x_{t−k} + σ ε_t, with standard normal ε.</summary>
internal sealed record Autoregression(IReadOnlyList<double> Coefficients, double NoiseSd = 1)
{
    public bool IsStationary => Predictors() is not null;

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

    // Levinson's recursion run backwards. The process is stationary exactly when every reflection is inside (−1, 1).
    private Autoregression[]? Predictors()
    {
        var predictors = new Autoregression[Coefficients.Count + 1];
        predictors[^1] = this;
        for (var order = Coefficients.Count; order > 0; order--)
        {
            var (phi, sd) = predictors[order];
            var kept = 1 - (phi[^1] * phi[^1]);
            if (!(kept > 1e-12))
            {
                return null;
            }

            predictors[order - 1] = new(
                [.. Enumerable.Range(0, order - 1).Select(k => (phi[k] + (phi[^1] * phi[order - 2 - k])) / kept)],
                sd / Math.Sqrt(kept)
            );
        }

        return predictors;
    }
}
