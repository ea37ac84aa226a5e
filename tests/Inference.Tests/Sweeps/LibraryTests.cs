using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Tests.Sweeps;

/// <summary>The library as its callers meet it.</summary>
public class LibraryTests
{
    private static readonly TimeSeries s_series = new(Repository.ReferenceSeries("regimes-190"), Rate: 4);
    private static readonly SweepSettings s_short = new()
    {
        Preset = Preset.Paper,
        Bases = [6, 8],
        Iterations = 200,
        OneSided = true,
    };

    [Fact]
    public async Task The_asynchronous_run_has_the_same_result_and_its_progress_rises_to_one()
    {
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Bases = [6, 8],
            MaxIterations = 1024,
        };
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
            new()
            {
                Preset = Preset.Paper,
                Bases = [10],
                Iterations = 1_000_000_000,
            },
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
        Assert.StartsWith(
            "SweepSettings.Transforms = [Transform.Log] needs positive",
            Refusal(new() { Transforms = [Transform.Log] })
        );
        Assert.StartsWith(
            "SweepSettings.Likelihood = Likelihood.Exact is for",
            Refusal(
                new()
                {
                    Preset = Preset.Paper,
                    Kernels = [Kernel.Se],
                    Likelihood = Likelihood.Exact,
                }
            )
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
    }

    [Fact]
    public void Advice_about_reading_a_file_is_left_out_and_a_users_text_is_left_alone()
    {
        var gappy = s_series with { Values = [.. s_series.Values.Select((value, t) => t < 120 ? double.NaN : value)] };
        var band = new SweepSettings { Bands = [new FrequencyBand("--bases {chains}", 1, 9)] };

        Assert.EndsWith(
            "Keep a fuller stretch, or take a coarser grid.",
            Assert.Throws<InvalidInputException>(() => Sweep.Run(gappy)).Message
        );
        Assert.StartsWith(
            "SweepSettings.Bands --bases {chains} reaches 9",
            Assert.Throws<InvalidInputException>(() => Sweep.Run(s_series, band)).Message
        );
        Assert.Equal(
            "with SweepSettings.Bases = [70, 75, ..., 210].",
            new LibraryWords().Put($"with {Setting.Bases.Is("70..210:5")}.")
        );
    }

    private sealed class Listener(Action<SweepProgress> hear) : IProgress<SweepProgress>
    {
        public void Report(SweepProgress value) => hear(value);
    }
}
