using SdeCluster.Inference;
using SdeCluster.Inference.Tests.Sampling;

namespace SdeCluster.Benchmarks;

/// <summary>Prints the rank histograms of a large calibration of each model under each likelihood.</summary>
internal static class CalibrationReport
{
    public static void Run(int series)
    {
        (string Name, CalibratedModel Model)[] models =
        [
            ("Spline", new CalibratedSpline(8)),
            ("ARMA", new CalibratedArma(8)),
        ];
        foreach (var (name, model) in models)
        {
            foreach (var likelihood in new[] { Likelihood.Exact, Likelihood.Whittle })
            {
                Console.WriteLine(
                    $"{name}, {likelihood}, {series} series: ranks by decile, and the p-value of their uniformity"
                );
                foreach (
                    var (quantity, deciles, p) in Calibration.Run(
                        model,
                        likelihood,
                        series,
                        length: 120,
                        maxSegments: 4
                    )
                )
                {
                    var counts = string.Concat(deciles.Select(count => $"{count}".PadLeft(6)));
                    Console.WriteLine($"  {quantity.PadRight(22)}{counts}   p = {p:F3}");
                }
            }
        }
    }
}
