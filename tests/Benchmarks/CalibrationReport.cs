using SdeCluster.Inference;
using SdeCluster.Inference.Tests.Sampling;

namespace SdeCluster.Benchmarks;

/// <summary>Prints the rank histograms of a large calibration under each likelihood.</summary>
internal static class CalibrationReport
{
    public static void Run(int series)
    {
        foreach (var likelihood in new[] { Likelihood.Exact, Likelihood.Whittle })
        {
            Console.WriteLine($"{likelihood}, {series} series: ranks by decile, and the p-value of their uniformity");
            foreach (
                var (quantity, deciles, p) in Calibration.Run(likelihood, series, length: 120, bases: 8, maxSegments: 4)
            )
            {
                Console.WriteLine(
                    $"  {quantity.PadRight(22)}{string.Concat(deciles.Select(count => $"{count}".PadLeft(6)))}   p = {p:F3}"
                );
            }
        }
    }
}
