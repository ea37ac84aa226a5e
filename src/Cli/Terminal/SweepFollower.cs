using SdeCluster.Formats.Reading;
using SdeCluster.Inference.Preparing;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Cli.Terminal;

/// <summary>Shows a sweep's progress until it ends.</summary>
/// <param name="sweeps">Whom to ask.</param>
/// <param name="sweep">Its id.</param>
/// <param name="interval">How often to ask, as a rule.</param>
internal sealed class SweepFollower(ISweeps sweeps, string sweep, TimeSpan interval)
{
    private static readonly TimeSpan s_seldom = TimeSpan.FromMilliseconds(500);

    private readonly HashSet<string> _said = [];

    public string WhenPaused { get; init; } = "The run is paused. Resume it on its dashboard.";

    /// <summary>If false, it is followed only until it is paused.</summary>
    public bool OutwaitsPause { get; init; } = true;

    public static string Describe(SweepStatus status, bool sayPaused = true)
    {
        var failed = status.Chains.Failed > 0 ? $", {status.Chains.Failed} failed" : "";
        var left = status switch
        {
            { State: SweepState.Paused } => sayPaused ? ", paused" : "",
            { State: SweepState.Running, DatabaseOutage: not null } => ", waiting for the database",
            { SecondsLeft: double seconds and > 0 } =>
                $", {(status.Round is null ? "about" : "at least")} {Wording.Duration(seconds)} left",
            _ => "",
        };
        var toGo = status.Chains.Waiting + status.Chains.Running;
        var chains = status switch
        {
            { Preparing: [var first, ..], Chains.Running: 0 } => $"preparing{Describe(first.Step)}",
            { Round: { } round, State: SweepState.Running } when toGo == 0 => $"round {round}, summarising",
            { Round: { } round, Ended: null } => $"round {round}, {Wording.Count(toGo, "chain")} to go",
            _ => $"{status.Chains.Done} of {status.Chains.Total} chains",
        };
        var hasSeveral = status is { Series.Count: > 1, Study: null, State: not SweepState.Finished };
        var series = hasSeveral ? $", {status.SeriesFinished} of {status.Series.Count} series finished" : "";
        return $"{chains}{series}{failed}{left}{(status.Provisional ? ", ended by its time limit" : "")}";
    }

    public Task<SweepStatus> Follow(CancellationToken cancellation) =>
        ProgressDisplay.During("Sampling", display => Poll(display, cancellation));

    private static string Describe(PreparingStep step) =>
        step switch
        {
            PreparingStep.ReplacingOutliers => ", looking for outliers",
            PreparingStep.FillingGaps => ", filling gaps",
            PreparingStep.FindingChanges => ", finding changes",
            PreparingStep.FindingSharedChanges => ", finding the shared changes",
            _ => "",
        };

    private async Task<SweepStatus> Poll(ProgressDisplay display, CancellationToken cancellation)
    {
        while (true)
        {
            var status = await sweeps.Status(sweep, cancellation);
            var isPaused = status.State == SweepState.Paused;
            if (isPaused && !OutwaitsPause)
            {
                return status;
            }

            string?[] notes = [.. status.Notes, isPaused ? WhenPaused : null, status.DatabaseOutage?.Description];
            foreach (var note in notes.OfType<string>().Where(_said.Add))
            {
                display.Say($"Note: {note}");
            }

            if (status.Ended is not null)
            {
                return status;
            }

            display.Show(status.Progress, Describe(status));
            await Task.Delay(WaitAfter(status), cancellation);
        }
    }

    // Asking takes time from sampling, so it is done often only near the end.
    private TimeSpan WaitAfter(SweepStatus status)
    {
        if (status.SecondsLeft > 3 && interval < s_seldom)
        {
            return s_seldom;
        }

        return status is { State: SweepState.Running, Chains: { Waiting: 0, Running: 0 } } ? interval / 5 : interval;
    }
}
