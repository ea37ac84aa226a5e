using SdeCluster.Formats.Studies;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Benchmarks;

/// <summary>Fits the same series in rounds and at a fixed length, and prints how their accuracy and their models' weights differ.</summary>
internal static class RoundsReport
{
    private const long Seed = 2026;
    private const double Weighty = 0.05;

    private static readonly ParallelOptions s_oneThread = new() { MaxDegreeOfParallelism = 1 };
    private static readonly Scoring s_scoring = new(new PeakRule(), P: 1);

    private static readonly string[] s_processes =
    [
        "AR(1)",
        "AR(4)",
        "percival-walden",
        "MA(4)",
        "bump",
        "three-segments",
    ];

    private static readonly SweepSettings s_defaultModels = new()
    {
        Preset = Preset.Paper,
        Kernels = [Kernel.Spline, Kernel.Arma],
        Bases = [.. Enumerable.Range(0, 13).Select(step => 10 + (5 * step))],
        Lines = LineChoice.Auto,
        Changes = ChangeMethod.Auto,
    };

    // Without ARMA the weight is spread over many M, which is where rounds could most easily drop one.
    private static readonly SweepSettings s_splines = new()
    {
        Preset = Preset.Paper,
        Bases = [.. Enumerable.Range(10, 61)],
        MaxSegments = 1,
    };

    public static void Run(int replicates)
    {
        foreach (var process in s_processes)
        {
            Compare("default models", s_defaultModels, process, replicates);
        }

        foreach (var process in s_processes.SkipLast(1))
        {
            Compare("61 splines", s_splines, process, replicates);
        }
    }

    private static void Compare(string title, SweepSettings models, string name, int replicates)
    {
        var process = StudyFile.BuiltInProcess(name);
        var pairs = Enumerable
            .Range(0, replicates)
            .AsParallel()
            .AsOrdered()
            .Select(replicate => FitBothWays(process.Simulate(new RandomStream(Seed, replicate)), models))
            .ToList();

        string Scores(Metric metric)
        {
            double Score(SweepResult result) => FitScore.Of(result.Shown, process, s_scoring).Measures[metric];
            var gap = Statistic.Of([.. pairs.Select(pair => Score(pair.InRounds) - Score(pair.Fixed))]);
            var atFixedLength = pairs.Average(pair => Score(pair.Fixed));
            return $"{atFixedLength:F3} fixed, {gap.Mean:+0.0000;-0.0000} ± {gap.StandardError:F4} in rounds";
        }

        var weighty = pairs
            .SelectMany(pair =>
                pair.Fixed.Models.Zip(pair.InRounds.Models, (whole, own) => (whole, own, pair.InRounds.Settings))
            )
            .Where(model => model.whole.Probability > Weighty)
            .ToList();
        var dropped = weighty.Where(model => !Rounds.RanInFull(model.Settings, model.own)).ToList();

        Console.WriteLine($"{name}, {title}: RMSE {Scores(Metric.Rmse)}; coverage {Scores(Metric.Coverage)}");
        Console.WriteLine(
            $"  {weighty.Count} models have over 5% at a fixed length; {dropped.Count} had only a look in rounds"
        );
        foreach (var (whole, own, _) in dropped)
        {
            Console.WriteLine(
                $"    {whole.Kernel} {whole.Bases}: {whole.Probability:P1}, and {own.Probability:P1} in rounds"
            );
        }
    }

    private static (SweepResult Fixed, SweepResult InRounds) FitBothWays(double[] values, SweepSettings models)
    {
        var series = new TimeSeries(values);
        return (
            Sweep.Run(series, models with { Iterations = 2000, Chains = 2 }, s_oneThread),
            Sweep.Run(series, models with { MaxIterations = Rounds.UsualCeiling }, s_oneThread)
        );
    }
}
