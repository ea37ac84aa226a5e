using System.Diagnostics;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol.Status;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>A sweep in rounds that ends with six long chains, and the result of running it unbroken. Their length is set by this machine's speed, so that a failure always lands among them.</summary>
internal static class Workload
{
    private const double SecondsOfWork = 20;
    private const int Ceiling = 100_000_000;

    // Only the optimal model runs long, and three nodes of two places must each have some of its chains.
    private const int LongChains = 6;

    private static readonly TimeSeries s_series = new(Repository.ReferenceSeries("regimes-190"));
    private static readonly SweepSettings s_settings = new()
    {
        Preset = Preset.Paper,
        Bases = [20, 22, 24],
        Chains = LongChains,
        MaxIterations = Ceiling,
    };
    private static readonly Lazy<int> s_iterations = new(Calibrate);
    private static readonly Lazy<byte[]> s_unbroken = new(() =>
        Json.WriteBytes(InMemory.Run(s_series, s_settings with { Iterations = s_iterations.Value }))
    );

    public static string[] Arguments =>
        [
            "run",
            Repository.Reference("regimes-190.txt"),
            "--preset",
            "paper",
            "--bases",
            "20..24:2",
            "--chains",
            $"{LongChains}",
            "--max-iterations",
            $"{Ceiling}",
            "--iterations",
            $"{s_iterations.Value}",
        ];

    /// <summary>A chain's place among all those of the sweep.</summary>
    public static int NumberOf(ChainStatus chain) =>
        (s_settings.Bases.ToList().IndexOf(chain.Bases.Value) * LongChains) + chain.Replicate - 1;

    public static void AssertUnbroken(string folder) =>
        Assert.Equal(s_unbroken.Value, File.ReadAllBytes(Path.Combine(folder, "result.json")));

    private static int Calibrate()
    {
        const int Trial = 4000;
        var fastest = Enumerable
            .Range(0, 4)
            .Min(_ =>
            {
                var clock = Stopwatch.StartNew();
                var cpuBefore = Environment.CpuUsage.TotalTime;
                Sweep.Run(s_series, s_settings with { Iterations = Trial }, new() { MaxDegreeOfParallelism = 1 });

                // Other processes lengthen the first of these, and other tests the second. Too short a workload would end before its first checkpoint.
                return Math.Min(clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - cpuBefore).TotalSeconds);
            });
        return (int)(Trial * SecondsOfWork / fastest);
    }
}
