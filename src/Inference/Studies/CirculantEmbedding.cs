using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Studies;

/// <summary>
/// Simulates a Gaussian process of any density as the start of a periodic one, of a much longer period N. Its
/// autocovariance is Σ_k γ(h + kN), so it errs only by the true γ at lags near N and beyond.
/// </summary>
internal static class CirculantEmbedding
{
    private const int ShortestPeriod = 1 << 18;
    private const int FewestLengthsInPeriod = 4;
    private const double MostCorrelationAtHalfPeriod = 0.01;

    /// <param name="density">Two-sided and positive, at 0 to 0.5 cycles a sample.</param>
    /// <param name="length">The number of samples.</param>
    /// <param name="random">The source of the noise.</param>
    public static double[] Simulate(Func<double, double> density, int length, RandomStream random)
    {
        var period = Math.Max(
            ShortestPeriod,
            (int)BitOperations.RoundUpToPowerOf2((uint)(FewestLengthsInPeriod * length))
        );
        double[] powers = [.. Enumerable.Range(0, (period / 2) + 1).Select(j => density((double)j / period) / period)];
        var terms = new Complex[period];
        double variance = 0;
        double covarianceAtHalfPeriod = 0;
        for (var j = 0; j < period; j++)
        {
            var power = powers[Math.Min(j, period - j)];
            terms[j] = Math.Sqrt(power) * new Complex(random.Normal(), random.Normal());
            variance += power;
            covarianceAtHalfPeriod += j % 2 == 0 ? power : -power;
        }

        SettingsRules.Require(
            Math.Abs(covarianceAtHalfPeriod) <= MostCorrelationAtHalfPeriod * variance,
            $"A spectrum has a peak too narrow to simulate, on a grid of 1/{period} cycles a sample. Widen it, or give it as a line."
        );

        // The real and imaginary parts are independent, and each has the covariance Σ_j power_j cos(2πjh/N).
        Fourier.Forward(terms, FourierOptions.NoScaling);
        return [.. terms.Take(length).Select(value => value.Real)];
    }
}
