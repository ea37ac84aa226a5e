using System.CommandLine;
using SdeCluster.Hosting;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary>The options of any process that samples. None of them changes a result.</summary>
/// <param name="fewestThreads">0 for a process that need not sample.</param>
/// <param name="localRun">It is a run of its own, which can show a dashboard.</param>
internal sealed class ProcessOptions(int fewestThreads = 1, bool localRun = true)
{
    private static readonly NodeOptions s_defaults = new();

    private readonly Option<int?> _threads = Options.Whole("--threads", "Threads that sample. Default: all cores.");
    private readonly Option<double?> _checkpoint = Options.Number(
        "--checkpoint-seconds",
        $"The time between a chain's checkpoints. Default: {s_defaults.CheckpointInterval.TotalSeconds}."
    );
    private readonly Option<bool> _verbose = Options.Flag("--verbose", "Show the actor system's log.");
    private readonly Option<bool> _dashboard = Options.Flag(
        "--dashboard",
        "Show a live dashboard on a free loopback port while the run lasts."
    );

    public IEnumerable<Option> All =>
        [_threads, _checkpoint, _verbose, .. localRun ? [_dashboard] : Array.Empty<Option>()];

    public NodeOptions Read(ParseResult given)
    {
        var threads = given.GetValue(_threads) ?? s_defaults.Threads;
        var seconds = given.GetValue(_checkpoint) ?? s_defaults.CheckpointInterval.TotalSeconds;
        SettingsRules.Within(_threads.Name, threads, fewestThreads, 4096);
        SettingsRules.Require(
            seconds is >= 0.1 and <= 86400,
            $"{_checkpoint.Name} must be from 0.1 to 86400, not {seconds}."
        );
        return new()
        {
            Threads = threads,
            CheckpointInterval = TimeSpan.FromSeconds(seconds),
            ActorLog = given.GetValue(_verbose) ? Console.Error.WriteLine : null,
            Dashboard =
                localRun && given.GetValue(_dashboard) ? new(["http://127.0.0.1:0"]) { AcceptsSweeps = false } : null,
        };
    }
}
