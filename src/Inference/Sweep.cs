using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference;

/// <summary>
/// Fits series in memory, with no actors or files. The numbers are those that <c>sde run</c> writes. Errors and warnings
/// name the properties of <see cref="SweepSettings"/> and <see cref="TimeSeries"/>.
/// </summary>
public static class Sweep
{
    /// <summary>Samples every model, compares them by their evidence, and summarises the best.</summary>
    /// <param name="series">The data.</param>
    /// <param name="settings">The models and the length of their chains; the defaults if null.</param>
    /// <param name="parallelism">Limits the threads, and can cancel the run. It never changes the result.</param>
    /// <exception cref="InvalidInputException">The series or the settings cannot be used.</exception>
    public static SweepResult Run(
        TimeSeries series,
        SweepSettings? settings = null,
        ParallelOptions? parallelism = null
    )
    {
        ArgumentNullException.ThrowIfNull(series);
        parallelism ??= new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        return Fit(series, settings, parallelism, progress: null).Summary;
    }

    /// <summary>Does what <see cref="Run"/> does, on a thread of its own for each core, so that the thread pool stays free.</summary>
    /// <param name="series">The data. It must not change until the task ends.</param>
    /// <param name="settings">The models and the length of their chains; the defaults if null.</param>
    /// <param name="progress">Is told about ten times a second, one report at a time, and last when the run is complete.</param>
    /// <param name="cancellationToken">Cancels the task at once. Its threads stop at their next iteration.</param>
    /// <exception cref="InvalidInputException">The series or the settings cannot be used.</exception>
    public static async Task<SweepResult> RunAsync(
        TimeSeries series,
        SweepSettings? settings = null,
        IProgress<SweepProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => (await SampleAsync(series, settings, progress, cancellationToken).ConfigureAwait(false)).Summary;

    /// <summary>Does what <see cref="RunAsync"/> does, and keeps every model's draws.</summary>
    /// <inheritdoc cref="RunAsync"/>
    public static Task<Posterior> SampleAsync(
        TimeSeries series,
        SweepSettings? settings = null,
        IProgress<SweepProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(series);
        var meter = progress is null ? null : new ProgressMeter(progress, seriesCount: 1);
        return Start(parallelism => Fit(series, settings, parallelism, meter), cancellationToken);
    }

    /// <summary>Fits the channels of one recording. They share candidate change points, and each keeps its own spectra.</summary>
    /// <param name="channels">From 2 to 256, of one length and rate.</param>
    /// <param name="settings">The models and the length of their chains; the defaults if null.</param>
    /// <param name="progress">Is told once the shared changes are settled, and then as for <see cref="RunAsync"/>.</param>
    /// <param name="cancellationToken">Cancels the task at once.</param>
    /// <exception cref="InvalidInputException">The channels or the settings cannot be used.</exception>
    public static Task<JointResult> RunJointAsync(
        IReadOnlyList<TimeSeries> channels,
        SweepSettings? settings = null,
        IProgress<SweepProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => StartJointly(channels, settings, progress, ResultOf, cancellationToken);

    /// <summary>Does what <see cref="RunJointAsync"/> does, and keeps every channel's draws.</summary>
    /// <inheritdoc cref="RunJointAsync"/>
    public static Task<JointPosterior> SampleJointAsync(
        IReadOnlyList<TimeSeries> channels,
        SweepSettings? settings = null,
        IProgress<SweepProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        StartJointly(
            channels,
            settings,
            progress,
            (shared, each) => new JointPosterior(shared, [.. each]),
            cancellationToken
        );

    /// <summary>Runs one model's chains, one after another.</summary>
    internal static ModelPosterior Sample(Problem problem, ModelId id, CancellationToken cancellation = default)
    {
        var models = new ModelSet(problem);
        var chains = Enumerable
            .Range(0, problem.Settings.Chains)
            .Select(replicate => MemorySweep.Sample(models, id, replicate, cancellation));
        return new ModelPosterior(models, id, problem.Settings.ChainLength, chains);
    }

    // Preparing a long series heeds the token only between its steps, so the task does not wait for it to notice.
    private static Task<T> Start<T>(Func<ParallelOptions, T> work, CancellationToken cancellation)
    {
        var parallelism = new ParallelOptions
        {
            MaxDegreeOfParallelism = Environment.ProcessorCount,
            CancellationToken = cancellation,
            TaskScheduler = OwnThreads.Instance,
        };
        var working = Task.Factory.StartNew(
            () => work(parallelism),
            cancellation,
            TaskCreationOptions.DenyChildAttach | TaskCreationOptions.RunContinuationsAsynchronously,
            OwnThreads.Instance
        );
        return working.WaitAsync(cancellation);
    }

    private static Task<T> StartJointly<T>(
        IReadOnlyList<TimeSeries> channels,
        SweepSettings? settings,
        IProgress<SweepProgress>? progress,
        Func<SharedChanges, IEnumerable<Posterior>, T> gather,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(channels);
        var meter = progress is null ? null : new ProgressMeter(progress, channels.Count);
        T Work(ParallelOptions parallelism)
        {
            var (shared, posteriors) = FitJointly(channels, settings, parallelism, meter);
            return gather(shared, posteriors);
        }

        return Start(Work, cancellation);
    }

    private static JointResult ResultOf(SharedChanges shared, IEnumerable<Posterior> channels) =>
        new() { Shared = shared, Channels = [.. channels.Select(channel => channel.Summary)] };

    private static Posterior Fit(
        TimeSeries series,
        SweepSettings? settings,
        ParallelOptions parallelism,
        ProgressMeter? progress
    )
    {
        var preparing = new PreparingProgress(OnStep: null, parallelism.CancellationToken);
        return Fit(Problem.Prepare(series, settings ?? new SweepSettings(), preparing), parallelism, progress);
    }

    private static Posterior Fit(Problem problem, ParallelOptions parallelism, ProgressMeter? progress)
    {
        var sweep = new MemorySweep(problem, progress);
        var result = sweep.Run(parallelism).In(new LibraryWords { InRounds = problem.Settings.InRounds });
        return new Posterior(result, problem, sweep.PosteriorOf);
    }

    // Each channel is fitted as it is enumerated, so a caller that keeps no draws holds those of one at a time.
    private static (SharedChanges Shared, IEnumerable<Posterior> Channels) FitJointly(
        IReadOnlyList<TimeSeries> channels,
        SweepSettings? settings,
        ParallelOptions parallelism,
        ProgressMeter? progress
    )
    {
        var resolved = SettingsRules.Resolve(settings ?? new SweepSettings());
        List<TimeSeries> named =
        [
            .. channels.Select((channel, c) => channel with { Name = channel.Name ?? $"series {c + 1}" }),
        ];
        Recording.Check(named, resolved);
        var preparing = new PreparingProgress(OnStep: null, parallelism.CancellationToken);
        var prepared = new Channel[named.Count];
        named.ForEach(channel => SeriesRules.Check(channel, resolved));
        Parallel.For(0, named.Count, parallelism, c => prepared[c] = Channel.Of(named[c], resolved, preparing));

        var recording = Recording.Of(prepared, preparing);
        var posteriors = prepared.Select((_, c) => Fit(recording.ProblemOf(c), parallelism, progress));
        return (recording.Shared().In(new LibraryWords()), posteriors);
    }
}
