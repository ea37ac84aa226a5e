using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference.Summaries;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Case = SdeCluster.Protocol.SweepEvent.KindOneofCase;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>Something to tell of a sweep.</summary>
internal sealed record SweepNews(EventKind Kind, string Sweep, string Text)
{
    /// <summary>The news in an event that has just been applied, if it holds any.</summary>
    public static SweepNews? Of(SweepEvent e, SweepLedger sweep, SweepState? before)
    {
        SweepNews News(EventKind kind, string words) => new(kind, sweep.Id, $"Sweep {sweep.Id} {words}.");

        var ran = Wording.Duration(e.SecondsRun);
        return e.KindCase switch
        {
            Case.Submitted => News(EventKind.SweepSubmitted, DescribeSubmission(sweep)),
            Case.Paused => News(EventKind.SweepPaused, "was paused"),
            Case.Resumed => News(
                EventKind.SweepResumed,
                sweep.Deadline is null
                    ? "was resumed, with no time limit"
                    : $"was resumed, with {Wording.Duration(e.Resumed.TimeLimitSeconds)} to its time limit"
            ),
            Case.Cancelled => News(EventKind.SweepCancelled, $"was cancelled after {ran}"),
            Case.TimeRanOut => News(EventKind.TimeRanOut, "reached its time limit"),
            Case.HandlingChanged when e.HandlingChanged.HasPriority => News(
                EventKind.SweepChanged,
                $"has priority {sweep.Priority}"
            ),
            Case.ChainAbandoned when sweep.Abandoned.Count() <= RestartNotes.MostNamed => News(
                EventKind.ChainAbandoned,
                $"gave up {Describe(e.ChainAbandoned.Chain, sweep)}: {e.ChainAbandoned.Cause.TrimEnd('.')}"
            ),
            _ when sweep.State == before => null,
            _ when sweep.State == SweepState.Failed => News(
                EventKind.SweepFailed,
                $"failed after {ran}: {sweep.PublicationOf(0)!.Error.TrimEnd('.')}"
            ),
            _ => News(EventKind.SweepFinished, $"finished in {ran}{DescribeShortfall(sweep)}"),
        };
    }

    public static string Describe(ChainKey chain, SweepLedger sweep)
    {
        var series = sweep.SeriesCount > 1 ? $"{sweep.Spec.SeriesNames[chain.Model.Series]}, " : "";
        return $"{series}{ModelSelection.Describe(chain.Model.Id)}, chain {chain.Replicate + 1}";
    }

    private static string DescribeSubmission(SweepLedger sweep)
    {
        var submitter = sweep.Spec.Submitter == "" ? "" : $" by {sweep.Spec.Submitter}";
        var priority = sweep.Priority == 0 ? "" : $", priority {sweep.Priority}";
        return $"was submitted{submitter}: {sweep.SeriesCount} series, {Wording.Count(sweep.ChainCount, "chain")}{priority}";
    }

    private static string DescribeShortfall(SweepLedger sweep)
    {
        if (sweep.IsProvisional)
        {
            return ", with the best answer that its time allowed";
        }

        return sweep.HasFailures ? $", with failures that `sde status {sweep.Id}` lists" : "";
    }
}
