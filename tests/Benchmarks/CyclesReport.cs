using SdeCluster.Inference;
using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Tests.Cycles;

namespace SdeCluster.Benchmarks;

/// <summary>Whether default runs find one cycle in a waveform, two in two lines, and none in noise. That needs no chains.</summary>
internal static class CyclesReport
{
    private const long Seed = 2029;
    private const int Count = 40;

    public static void Run()
    {
        foreach (var shape in Waveforms.Shapes.Keys)
        {
            Report(shape, random =>
                Waveforms.Draw(shape, random) is var (values, period) ? (values, [1 / period]) : default
            );
        }

        Report("two lines", random =>
        {
            double[] frequencies = [0.02 + (0.45 * random.Uniform()), 0.02 + (0.45 * random.Uniform())];
            var noise = new Autoregression([0.7]).Simulate(1000, random);
            return (
                [
                    .. noise.Select(
                        (e, t) =>
                            e + (3 * double.CosPi(2 * frequencies[0] * t)) + (2 * double.SinPi(2 * frequencies[1] * t))
                    ),
                ],
                frequencies
            );
        });
        foreach (
            var coefficients in (double[][])
                [
                    [0],
                    [0.95],
                    [1.5, -0.95],
                    [1.5, -0.98],
                ]
        )
        {
            Report($"AR({string.Join(", ", coefficients)})", random =>
                (new Autoregression(coefficients).Simulate(300 + random.Below(1500), random), [])
            );
        }
    }

    private static void Report(string name, Func<RandomStream, (double[] Values, double[] Frequencies)> draw)
    {
        var runs = Enumerable
            .Range(0, Count)
            .AsParallel()
            .Select(replicate =>
            {
                var (values, truth) = draw(new RandomStream(Seed, name.Length, replicate));
                var cycles = Problem.Prepare(new TimeSeries(values), new SweepSettings()).Preparation.Cycles;
                bool Has(double frequency, Func<FittedCycle, double> reach) =>
                    cycles.Any(cycle => Math.Abs(cycle.Frequency - frequency) < reach(cycle));
                var isRight =
                    cycles.Length == truth.Length && truth.All(frequency => Has(frequency, _ => 0.5 / values.Length));
                return (
                    IsRight: isRight,
                    Covers: isRight && truth is [var first, ..] && Has(first, cycle => 1.96 * cycle.Deviation)
                );
            })
            .ToList();
        Console.WriteLine(
            $"{name}: {runs.Count(run => run.IsRight)} of {Count} have just their cycles, and {runs.Count(run => run.Covers)} intervals cover"
        );
    }
}
