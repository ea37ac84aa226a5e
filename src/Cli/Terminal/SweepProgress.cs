using System.Diagnostics;
using SdeCluster.Coordinator;
using SdeCluster.Protocol.Status;
using Spectre.Console;

namespace SdeCluster.Cli.Terminal;

/// <summary>Shows a sweep's progress until it ends: a bar on a terminal, and plain lines anywhere else.</summary>
internal static class SweepProgress
{
    private static readonly TimeSpan s_seldom = TimeSpan.FromMilliseconds(500);

    public static Task<SweepStatus> Follow(
        ISweeps sweeps,
        string sweep,
        TimeSpan interval,
        CancellationToken cancellation
    )
    {
        async Task<SweepStatus> Poll(Action<SweepStatus> show, Action<string> say)
        {
            HashSet<string> said = [];
            while (true)
            {
                var status = await sweeps.Status(sweep, cancellation);
                foreach (var note in status.Notes)
                {
                    if (said.Add(note))
                    {
                        say($"Note: {note}");
                    }
                }

                if (status.Ended is not null)
                {
                    return status;
                }

                show(status);

                // Asking takes time from sampling, so it is done often only near the end.
                var seldom = status.SecondsLeft > 3 && interval < s_seldom;
                await Task.Delay(
                    seldom ? s_seldom
                        : status.Progress > 0.99 ? interval / 5
                        : interval,
                    cancellation
                );
            }
        }

        return Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb"
            ? Poll(Lines(), Messages.Note)
            : WithBar(Poll);
    }

    public static string Describe(SweepStatus status, bool sayPaused = true)
    {
        var failed = status.Chains.Failed > 0 ? $", {status.Chains.Failed} failed" : "";
        var left =
            status.State == SweepState.Paused && sayPaused ? ", paused"
            : status.SecondsLeft is { } seconds
                ? $", {(status.Round is null ? "about" : "at least")} {Duration(seconds)} left"
            : "";
        var chains =
            status.Round is { } round && status.Ended is null
                ? $"round {round}, {status.Chains.Waiting + status.Chains.Running} chains to go"
                : $"{status.Chains.Done} of {status.Chains.Total} chains";
        return $"{chains}{failed}{left}{(status.Provisional ? ", ended by its time limit" : "")}";
    }

    private static string Duration(double seconds) =>
        seconds switch
        {
            < 90 => $"{Math.Ceiling(seconds)} s",
            < 90 * 60 => $"{seconds / 60:F0} min",
            < 48 * 3600 => $"{seconds / 3600:F1} h",
            _ => $"{seconds / 86400:F1} days",
        };

    // Lines come less often as a run gets longer, so a log of days stays short.
    private static Action<SweepStatus> Lines()
    {
        var clock = Stopwatch.StartNew();
        double due = 0;
        return status =>
        {
            if (clock.Elapsed.TotalSeconds >= due)
            {
                due = clock.Elapsed.TotalSeconds + Math.Clamp(0.2 * clock.Elapsed.TotalSeconds, 2, 600);
                Messages.Note($"Sampling: {Math.Floor(100 * status.Progress)}%, {Describe(status)}");
            }
        };
    }

    private static Task<SweepStatus> WithBar(Func<Action<SweepStatus>, Action<string>, Task<SweepStatus>> poll)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );
        return console
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 30 }, new PercentageColumn(), new TaskDescriptionColumn())
            .StartAsync(context =>
            {
                var bar = context.AddTask("starting", maxValue: 1);
                void Show(SweepStatus status)
                {
                    bar.Value = status.Progress;
                    bar.Description = Describe(status);
                }

                // A line written through the bar's own console goes above the bar.
                return poll(Show, line => console.WriteLine(Messages.Plain(line)));
            });
    }
}
