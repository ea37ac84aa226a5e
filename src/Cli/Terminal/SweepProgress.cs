using SdeCluster.Coordinator;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Cli.Terminal;

/// <summary>Shows a sweep's progress until it ends.</summary>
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
        async Task<SweepStatus> Poll(ProgressDisplay display)
        {
            HashSet<string> said = [];
            while (true)
            {
                var status = await sweeps.Status(sweep, cancellation);
                foreach (var note in status.Notes)
                {
                    if (said.Add(note))
                    {
                        display.Say($"Note: {note}");
                    }
                }

                if (status.Ended is not null)
                {
                    return status;
                }

                display.Show(status.Progress, Describe(status));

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

        return ProgressDisplay.During("Sampling", Poll);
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
        var hasSeveral = status is { Series.Count: > 1, Study: null, State: not SweepState.Finished };
        var series = hasSeveral ? $", {status.SeriesFinished} of {status.Series.Count} series finished" : "";
        return $"{chains}{series}{failed}{left}{(status.Provisional ? ", ended by its time limit" : "")}";
    }

    private static string Duration(double seconds) =>
        seconds switch
        {
            < 90 => $"{Math.Ceiling(seconds)} s",
            < 90 * 60 => $"{seconds / 60:F0} min",
            < 48 * 3600 => $"{seconds / 3600:F1} h",
            _ => $"{seconds / 86400:F1} days",
        };
}
