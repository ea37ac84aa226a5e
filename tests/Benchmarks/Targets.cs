using SdeCluster.EndToEnd.Tests;
using SdeCluster.Inference;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Benchmarks;

/// <summary>Our side of the speed table. Sweeps are whole processes; effective draws are counted on every iteration after burn-in.</summary>
internal sealed class Targets(Tool tool)
{
    private const string Model = "--preset paper --likelihood whittle --taper 0 --chains 1";
    private const string Paper = $"{Model} --iterations 10000";

    private static readonly int[] s_bases = [10, 30, 70];
    private static readonly SweepSettings s_paper = new()
    {
        Preset = Preset.Paper,
        Likelihood = Likelihood.Whittle,
        Taper = 0,
        Chains = 1,
        Iterations = 10_000,
    };

    public void Run()
    {
        StartUp();
        Stationary();
        Piecewise();
        Overhead(20_000);
        Overhead(40_000);
        Cuts();
        ExactAgainstWhittle();
    }

    private static (T Value, double CpuSeconds) Cpu<T>(Func<T> work)
    {
        var before = Environment.CpuUsage.TotalTime;
        return (work(), (Environment.CpuUsage.TotalTime - before).TotalSeconds);
    }

    private static (ModelPosterior Posterior, double CpuSeconds) Sample(string series, SweepSettings settings)
    {
        var problem = Problem.Prepare(new(Repository.ReferenceSeries(series)), settings with { KeptDraws = 100_000 });
        return Cpu(() => Sweep.Sample(problem, problem.Settings.Models[0]));
    }

    private static double Ess(ModelPosterior posterior) =>
        Convergence
            .Of([.. posterior.Chains.Select(chain => chain.Select(draw => draw.LogPosterior).ToArray())])
            .EssBulk;

    private static double WorstCutEss(ModelPosterior posterior) =>
        ModalPartition.Of(posterior.Tally, posterior.Draws).Min(posterior.CutEss) ?? double.NaN;

    private static void Cuts()
    {
        foreach (var bases in s_bases)
        {
            var (posterior, seconds) = Sample(
                "piecewise-3000",
                s_paper with
                {
                    Preset = Preset.Paper,
                    Bases = [bases],
                    Chains = 4,
                }
            );
            Console.WriteLine(
                $"Worst cut, M = {bases}: {seconds / 40:F3} ms an iteration, {WorstCutEss(posterior):F0} effective draws, {WorstCutEss(posterior) / seconds:F0} a second, R-hat {posterior.Summarise().Rhat:F3}"
            );
        }
    }

    private static void ExactAgainstWhittle()
    {
        foreach (var (series, segments) in new[] { ("ar2-500", 1), ("ar4-499", 1), ("piecewise-3000", 10) })
        {
            double Cost(int bases, Likelihood likelihood)
            {
                var (posterior, seconds) = Sample(
                    series,
                    new()
                    {
                        Preset = Preset.Paper,
                        Bases = [bases],
                        MaxSegments = segments,
                        Likelihood = likelihood,
                        Chains = 2,
                        Iterations = segments == 1 ? 20_000 : 2000,
                    }
                );
                return seconds / (segments == 1 ? Ess(posterior) : WorstCutEss(posterior));
            }

            _ = segments == 1 ? Cost(10, Likelihood.Exact) : 0;
            Console.WriteLine(
                $"An effective draw, exact over Whittle, {series}: {string.Join(", ", s_bases.Select(bases => $"{Cost(bases, Likelihood.Exact) / Cost(bases, Likelihood.Whittle):F1} at M = {bases}"))}"
            );
        }
    }

    private void Stationary()
    {
        var cost = Enumerable
            .Range(0, 5)
            .Select(_ => tool.Run(Repository.Reference("ar2-500.txt"), $"{Paper} --max-segments 1"))
            .OrderBy(run => run.CpuSeconds)
            .ElementAt(2);
        var effective = s_paper.Bases.Sum(bases =>
            Ess(Sample("ar2-500", s_paper with { Preset = Preset.Paper, Bases = [bases], MaxSegments = 1 }).Posterior)
        );
        Console.WriteLine(
            $"Stationary sweep: {cost.CpuSeconds:F2} s of CPU, {cost.Seconds:F2} s, {cost.Megabytes:F0} MB; {effective:F0} effective draws of the log posterior, {effective / cost.CpuSeconds:F0} a second"
        );
    }

    private void Piecewise()
    {
        var series = Repository.Reference("piecewise-3000.txt");
        Cost two = tool.Run(series, $"{Paper} --threads 2"),
            one = tool.Run(series, $"{Paper} --threads 1");
        Console.WriteLine($"Piecewise sweep: {two.CpuSeconds:F1} s of CPU, {two.Megabytes:F0} MB");
        Console.WriteLine(
            $"Threads: one {one.Seconds:F1} s ({one.CpuSeconds:F1} s of CPU), two {two.Seconds:F1} s, {one.Seconds / two.Seconds:F2} times as fast"
        );
    }

    // The tool and the library run side by side on a core each, since a machine's speed can drift by more than their difference.
    private void Overhead(int iterations)
    {
        var whole = Task.Run(() =>
            tool.Run(Repository.Reference("piecewise-3000.txt"), $"{Model} --iterations {iterations} --threads 1")
        );
        var (bare, seconds) = Cpu(() =>
            Sweep.Run(
                new(Repository.ReferenceSeries("piecewise-3000")),
                s_paper with
                {
                    Iterations = iterations,
                },
                new() { MaxDegreeOfParallelism = 1 }
            )
        );
        var cost = whole.Result;
        Console.WriteLine(
            $"Actors, at {iterations} iterations: {cost.CpuSeconds:F1} s of CPU against the library's {seconds:F1} s, {100 * ((cost.CpuSeconds / seconds) - 1):F0}% more; same result: {Json.Write(bare) == Json.Write(cost.Result)}"
        );
    }

    // The bare cluster runs on the tool's own assemblies and settings, so both are compiled alike.
    private void StartUp()
    {
        using var folder = new TemporaryFolder();
        foreach (
            var file in Directory
                .GetFiles(tool.Folder, "*", SearchOption.AllDirectories)
                .Append(typeof(Targets).Assembly.Location)
        )
        {
            var copy = folder[
                file.StartsWith(tool.Folder, StringComparison.Ordinal)
                    ? Path.GetRelativePath(tool.Folder, file)
                    : Path.GetFileName(file)
            ];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy, overwrite: true);
        }

        static double Median(Func<int, double> time) => Enumerable.Range(0, 5).Select(time).Order().ElementAt(2);

        var series = Repository.Reference("short-61.txt");
        var bare = Median(i =>
            Tool.Time(
                Child.Dotnet,
                "exec",
                "--depsfile",
                folder["sde.deps.json"],
                "--runtimeconfig",
                folder["sde.runtimeconfig.json"],
                folder["SdeCluster.Benchmarks.dll"],
                "bare",
                folder[$"bare-{i}"]
            )
        );
        var smallest = Median(_ => tool.Run(series, "--preset paper --bases 1 --chains 1 --iterations 40").Seconds);
        Console.WriteLine(
            $"Start-up: the smallest run {smallest:F2} s, a bare cluster {bare:F2} s, {smallest / bare:F2} times; --help {Median(_ => tool.Start("--help")):F2} s, inspect {Median(_ => tool.Start("inspect", series)):F2} s"
        );
    }
}
