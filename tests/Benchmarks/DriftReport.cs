using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Tests.Summaries;

namespace SdeCluster.Benchmarks;

/// <summary>How often the interval of a drifting line holds its frequency.</summary>
internal static class DriftReport
{
    private const long Seed = 2028;
    private const int Length = 400;
    private const double Frequency = 0.1234;
    private const double Amplitude = 4;

    private static readonly SweepSettings s_settings = new() { MaxSegments = 1 };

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

        Console.WriteLine(
            $"{harmonics} a series, wandering {wander} radians: {found.Count} of {harmonics * replicates} are lines. "
                + $"The interval holds the frequency in {covered}. "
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

        var lines = new CycleReport(
            Problem.Prepare(new TimeSeries(values), s_settings),
            0,
            new Extent(0, Length)
        ).Lines;
        foreach (var truth in truths)
        {
            if (lines.FirstOrDefault(line => Math.Abs(line.Frequency - truth) < 1.0 / Length) is { } strongest)
            {
                yield return new Found(truth, strongest);
            }
        }
    }

    private sealed record Found(double Truth, SpectralLine Line);
}
