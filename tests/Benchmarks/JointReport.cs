using System.Diagnostics;
using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Tests.Joint;

namespace SdeCluster.Benchmarks;

/// <summary>Shared changes in simulated recordings, with default settings. They are settled without chains, so none are run.</summary>
internal static class JointReport
{
    public static void Run(int count)
    {
        var changing = new Recordings(Changing: 4);
        Console.WriteLine(
            "4 of 16 change | cut and channels found | interval covers | median width | of the sharpest channel alone"
        );
        Changing("Gaussian", changing, count);
        Changing("t(3)", changing with { HasHeavyTails = true }, count);
        Changing("a fifth missing", changing with { HasGaps = true }, count);

        Console.WriteLine("\nNone of 16 changes | split | channels counted");
        Stationary("independent", new Recordings(), count);
        Stationary("common source", new Recordings { Source = 3 }, count);
        Stationary("t(3), independent", new Recordings { HasHeavyTails = true }, count);
        Stationary("t(3), common source", new Recordings { HasHeavyTails = true, Source = 3 }, count);
        Stationary("1/f, 4,000 samples", new Recordings(Length: 4000) { HasLongMemory = true }, count);
        Stationary("a fifth missing", new Recordings { HasGaps = true }, count);

        Console.WriteLine("\nChannels, a quarter changing | CPU seconds | a channel");
        foreach (var channels in new[] { 8, 16, 32, 64 })
        {
            var before = Process.GetCurrentProcess().TotalProcessorTime;
            _ = Runs(new Recordings(channels, channels / 4), 3);
            var seconds = (Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds / 3;
            Console.WriteLine($"{channels} | {seconds:F2} | {seconds / channels:F3}");
        }
    }

    private static List<SharedChanges> Runs(Recordings design, int count) =>
        [.. Enumerable.Range(1, count).Select(seed => Recordings.Shared(design.Simulate(seed)))];

    // A run that finds no change is as wide as the recording.
    private static double Width(SharedChanges shared, Recordings design) =>
        Nearest(shared, design) is { } cut ? cut.Upper - cut.Lower : design.Length;

    private static SharedChangePoint Nearest(SharedChanges shared, Recordings design) =>
        shared.ChangePoints.MinBy(cut => Math.Abs(cut.Index - design.Cut));

    private static void Changing(string name, Recordings design, int count)
    {
        var runs = Runs(design, count);
        var covered = runs.Count(run =>
            Nearest(run, design) is { } cut && cut.Lower <= design.Cut && design.Cut <= cut.Upper
        );
        var alone = Enumerable
            .Range(1, count)
            .Select(seed =>
                design.Simulate(seed).Take(design.Changing).Min(one => Width(Recordings.Shared([one]), design))
            )
            .ToList();
        var sharper = runs.Where((run, i) => Width(run, design) < alone[i]).Count();
        Console.WriteLine(
            $"{name} | {runs.Count(design.IsFoundIn)} of {count} | {covered} | {runs.Select(run => Width(run, design)).Median()} | {alone.Median()}, wider in {sharper}"
        );
    }

    private static void Stationary(string name, Recordings design, int count)
    {
        var runs = Runs(design, count);
        var votes = runs.Average(run => run.Channels.Sum(channel => channel.Weight));
        Console.WriteLine($"{name} | {runs.Count(run => run.ChangePoints.Count > 0)} of {count} | {votes:F1}");
    }
}
