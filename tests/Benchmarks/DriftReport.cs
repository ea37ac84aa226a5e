using MathNet.Numerics.Statistics;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Tests.Summaries;

namespace SdeCluster.Benchmarks;

/// <summary>How often the interval of a drifting line holds its frequency, beside the interval of the model's own draws.</summary>
internal static class DriftReport
{
    private const long Seed = 2028;
    private const int Length = 400;
    private const double Frequency = 0.1234;
    private const double Amplitude = 4;

    private static readonly SweepSettings s_settings = new()
    {
        Preset = Preset.Paper,
        Kernels = [Kernel.Spline, Kernel.Arma],
        Bases = [10, 40],
        Lines = LineChoice.Auto,
        MaxSegments = 1,
        Chains = 1,
        Iterations = 1500,
    };

    public static void Run(int replicates)
    {
        foreach (var wander in new[] { 0, 0.1, 0.2, 0.4 })
        {
            Report(harmonics: 1, wander, replicates);
        }

        foreach (var wander in new[] { 0, 0.1, 0.2 })
        {
            Report(harmonics: 3, wander, replicates / 2);
        }
    }

    private static void Report(int harmonics, double wander, int replicates)
    {
        var found = Enumerable
            .Range(0, replicates)
            .AsParallel()
            .SelectMany(replicate => Fit(harmonics, wander, replicate))
            .ToList();
        var covered = found.Count(one => one.Line.FrequencyLower < one.Truth && one.Truth < one.Line.FrequencyUpper);
        var coveredByDraws = found.Count(one => one.DrawsLower < one.Truth && one.Truth < one.DrawsUpper);
        var widening = found
            .Select(one => (one.Line.FrequencyUpper - one.Line.FrequencyLower) / (one.DrawsUpper - one.DrawsLower))
            .Median();
        Console.WriteLine(
            $"{harmonics} a series, wandering {wander} radians: {found.Count} of {harmonics * replicates} are lines. "
                + $"The interval holds the frequency in {covered}, and that of the draws in {coveredByDraws}. "
                + $"It is {widening:F2} times as wide, at the median. "
                + $"{found.Count(one => one.Line.DriftProbability >= Peak.CredibleProbability)} are said to drift."
        );
    }

    // Only the cycles that are taken for lines.
    private static IEnumerable<Found> Fit(int harmonics, double wander, int replicate)
    {
        var random = new RandomStream(Seed, replicate);
        var values = new Autoregression([0.5]).Simulate(Length, random);
        double[] truths = [.. Enumerable.Range(1, harmonics).Select(multiple => multiple * Frequency)];
        foreach (var truth in truths)
        {
            new DriftingLine(truth, Amplitude, wander).AddTo(values, random);
        }

        var posterior = Sweep.SampleAsync(new TimeSeries(values), s_settings).GetAwaiter().GetResult();
        var draws = posterior.DrawsOf();
        var drawn = draws
            .Names.Where(name => name.StartsWith("line_frequency.", StringComparison.Ordinal))
            .SelectMany(name => draws[name][0])
            .ToList();
        foreach (var truth in truths)
        {
            var lines = posterior.Summary.Optimal.Segments[0].Lines;
            if (lines.FirstOrDefault(line => Math.Abs(line.Frequency - truth) < 1.0 / Length) is { } strongest)
            {
                var near = drawn.Where(frequency => Math.Abs(frequency - strongest.Frequency) < 0.5 / Length);
                var (lower, _, upper) = Quantiles.Band([.. near]);
                yield return new Found(truth, strongest, lower, upper);
            }
        }
    }

    private sealed record Found(double Truth, SpectralLine Line, double DrawsLower, double DrawsUpper);
}
