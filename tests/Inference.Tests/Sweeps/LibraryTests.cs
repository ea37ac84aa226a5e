using System.Text.RegularExpressions;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Sweeps;

/// <summary>The library as its callers meet it.</summary>
public class LibraryTests
{
    private static readonly TimeSeries s_series = new(Repository.ReferenceSeries("regimes-190"), Rate: 4);
    private static readonly SweepSettings s_short = new()
    {
        Bases = [6, 8],
        Iterations = 200,
        OneSided = true,
    };

    [Fact]
    public async Task The_asynchronous_run_has_the_same_result_and_its_progress_rises_to_one()
    {
        var settings = new SweepSettings { Bases = [6, 8], MaxIterations = 1024 };
        List<SweepProgress> reports = [];
        var usedPool = false;
        var listener = new Listener(report =>
        {
            reports.Add(report);
            usedPool |= Thread.CurrentThread.IsThreadPoolThread;
        });

        var result = await Sweep.RunAsync(s_series, settings, listener);

        Assert.Equal(
            Json.Write(Sweep.Run(s_series, settings, new() { MaxDegreeOfParallelism = 1 })),
            Json.Write(result)
        );
        var fractions = reports.ConvertAll(report => report.Fraction);
        Assert.Equal(fractions.Order(), fractions);
        Assert.Equal((0, 1), (fractions[0], fractions[^1]));
        Assert.InRange(fractions[^2], 0.01, 0.99);
        Assert.True(reports[^1].Round > 1);
        Assert.False(usedPool);
    }

    [Fact]
    public async Task One_models_chains_run_on_several_threads_until_it_is_cancelled()
    {
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        HashSet<int> threads = [];
        var listener = new Listener(_ =>
        {
            threads.Add(Environment.CurrentManagedThreadId);
            if (threads.Count >= Math.Min(2, Environment.ProcessorCount))
            {
                cancellation.Cancel();
            }
        });

        var run = Sweep.RunAsync(
            s_series,
            new() { Bases = [10], Iterations = 1_000_000_000 },
            listener,
            cancellation.Token
        );

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => run);
        Assert.True(run.IsCanceled);
        Assert.True(threads.Count >= Math.Min(2, Environment.ProcessorCount));
    }

    [Theory]
    [InlineData(Kernel.Spline)]
    [InlineData(Kernel.Arma)]
    public async Task The_draws_give_the_results_own_means(Kernel kernel)
    {
        var settings = s_short with { Kernels = [kernel], Lines = LineChoice.Auto, MaxSegments = 1 };
        var wave = s_series with
        {
            Values = [.. s_series.Values.Select((value, t) => value + (3 * Math.Sin(Math.Tau * t * 20 / 190)))],
        };

        var posterior = await Sweep.SampleAsync(wave, settings);

        var draws = posterior.DrawsOf();
        var segment = posterior.Summary.Optimal.Segments[0];
        static double Mean(double[][] chains) => chains.SelectMany(chain => chain).Average();
        Assert.NotEmpty(segment.Lines);
        Assert.Equal([100, 100, 100, 100], draws["lp__"].Select(chain => chain.Length));
        Assert.Equal(Enumerable.Range(101, 100), draws.Iterations);
        Assert.All([0, 20, 60], j =>
            Assert.Equal(segment.BackgroundLogPsd[j], Mean(draws.BackgroundLogPsd(segment.Frequency[j])), 1e-3)
        );
        Assert.All(posterior.Summary.Models, model =>
            Assert.Equal(model.MeanLogLikelihood, Mean(posterior.DrawsOf(model)["log_lik"]), 1e-4)
        );
        Assert.Contains("'segments'", Assert.Throws<KeyNotFoundException>(() => draws["segmnts"]).Message);
    }

    [Fact]
    public async Task Errors_and_warnings_name_properties()
    {
        string Refusal(SweepSettings settings) =>
            Assert.Throws<InvalidInputException>(() => Sweep.Run(s_series, settings)).Message;

        Assert.StartsWith("SweepSettings.KeptDraws must be from 100", Refusal(new() { KeptDraws = 5 }));
        Assert.StartsWith("Transform.Log needs positive", Refusal(new() { Transforms = [Transform.Log] }));
        Assert.StartsWith(
            "SweepSettings.Likelihood = Likelihood.Exact is for",
            Refusal(new() { Kernels = [Kernel.Se], Likelihood = Likelihood.Exact })
        );
        Assert.StartsWith(
            "TimeSeries.Rate must",
            (await Assert.ThrowsAsync<InvalidInputException>(() => Sweep.RunAsync(s_series with { Rate = 0 }))).Message
        );
        Assert.StartsWith(
            "Sweep.RunJointAsync needs from 2",
            (await Assert.ThrowsAsync<InvalidInputException>(() => Sweep.RunJointAsync([s_series]))).Message
        );
        Assert.EndsWith(
            "SweepSettings.Iterations = 160.",
            Sweep.Run(s_series, s_short with { Iterations = 40, MaxSegments = 1 }).Warnings[0]
        );
        Assert.Equal(
            "with SweepSettings.Bases from 70 to 210 in steps of 5, SweepSettings.Kernels = [Kernel.Spline, Kernel.Arma] and SweepSettings.Lines = LineChoice.Auto.",
            LibraryWording.Of("with --bases 70..210:5 --kernels spline,arma --lines auto.")
        );
    }

    // Studies and the syntax of --bases are reached only from the command line.
    [Fact]
    public void No_message_in_the_source_keeps_an_option()
    {
        var lines = Directory
            .EnumerateFiles(Repository.PathOf("src/Inference"), "*.cs", SearchOption.AllDirectories)
            .Where(file => !Regex.IsMatch(file, @"[/\\](obj|Studies)[/\\]|BasesSyntax|LibraryWording"))
            .SelectMany(File.ReadLines)
            .Where(line =>
                Regex.IsMatch(line, "\".*--[a-z]") && !line.TrimStart().StartsWith("//", StringComparison.Ordinal)
            )
            .ToList();

        Assert.True(lines.Count > 50);
        Assert.All(lines, line => Assert.DoesNotMatch("--[a-z]", LibraryWording.Of(line)));
    }

    private sealed class Listener(Action<SweepProgress> hear) : IProgress<SweepProgress>
    {
        public void Report(SweepProgress value) => hear(value);
    }
}
