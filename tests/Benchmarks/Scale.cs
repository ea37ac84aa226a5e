using System.Diagnostics;
using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Benchmarks;

/// <summary>How time, memory and files grow with the length of the series, the iterations and the number of chains.</summary>
internal sealed class Scale(Tool tool)
{
    public void Run()
    {
        using var folder = new TemporaryFolder();
        foreach (var length in new[] { 3000, 30_000, 300_000 })
        {
            var values = DefaultRuns.ThreeSegments(length);
            var cost = tool.Run(
                folder.Write("series.txt", string.Join('\n', values)),
                "--preset paper --bases 30 --chains 2 --iterations 300"
            );
            Console.WriteLine(
                $"T = {length}: {Iteration(values, Likelihood.Whittle):F2} ms an iteration (Whittle), {Iteration(values, Likelihood.Exact):F2} ms (exact); a run takes {cost.Megabytes:F0} MB, "
                    + $"result.json {cost.FileMegabytes["result.json"]:F1} MB, report.html {cost.FileMegabytes["report.html"]:F1} MB; cuts at {string.Join(", ", cost.Result.Optimal.ChangePoints.Select(cut => cut.Index))}"
            );
        }

        foreach (var iterations in new[] { 100_000, 1_000_000 })
        {
            var cost = tool.Run(
                Repository.Reference("regimes-190.txt"),
                $"--preset paper --likelihood whittle --bases 10 --chains 2 --iterations {iterations}"
            );
            Console.WriteLine(
                $"{iterations} iterations: {cost.Megabytes:F0} MB, database {cost.FileMegabytes["sde.db"]:F1} MB"
            );
        }

        foreach (var chains in new[] { 20, 200 })
        {
            var cost = tool.Run(
                Repository.Reference("short-61.txt"),
                $"--preset paper --likelihood whittle --bases 1..50 --chains {chains} --iterations 100"
            );
            Console.WriteLine(
                $"{50 * chains} chains: {cost.Seconds:F1} s, {cost.CpuSeconds:F1} s of CPU, {cost.Megabytes:F0} MB, database {cost.FileMegabytes["sde.db"]:F1} MB"
            );
        }
    }

    // Timed once the chain has found its three segments.
    private static double Iteration(double[] values, Likelihood likelihood)
    {
        const int Settling = 150,
            Timed = 150;
        var problem = Problem.Prepare(
            new(values),
            new()
            {
                Preset = Preset.Paper,
                Bases = [30],
                Likelihood = likelihood,
                Iterations = 2 * Settling,
            }
        );
        var (sampler, clock) = (new ModelSet(problem)[problem.Settings.Models[0]].CreateSampler(0), new Stopwatch());
        while (sampler.Iteration < Settling + Timed)
        {
            if (sampler.Iteration == Settling)
            {
                clock.Start();
            }

            sampler.Advance();
        }

        return clock.Elapsed.TotalMilliseconds / Timed;
    }
}
