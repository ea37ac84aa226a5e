using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Inference.Preparing;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Preparing;

/// <summary>The series of a sweep that have yet to be prepared, and those that are being. A joint sweep's count as one.</summary>
internal sealed class PreparingWork
{
    private readonly SweepLedger _ledger;
    private readonly SortedSet<int> _waiting;
    private readonly SortedDictionary<int, Attempt> _underWay;

    /// <param name="ledger">The sweep.</param>
    /// <param name="earlier">Its work before it was planned again.</param>
    public PreparingWork(SweepLedger ledger, PreparingWork? earlier)
    {
        _ledger = ledger;
        _underWay = earlier?._underWay ?? [];
        _waiting = [.. Enumerable.Range(0, ledger.SeriesCount).Where(ledger.NeedsPreparing).Select(FirstOf)];
        _waiting.ExceptWith(_underWay.Keys);

        // The time limit may have changed.
        _underWay.Values.ToList().ForEach(attempt => attempt.Asked = DateTimeOffset.MinValue);
    }

    public int UnderWay => _underWay.Count;

    public bool CanStartAnother => _waiting.Count > 0 && _ledger.State == SweepState.Running;

    public IEnumerable<PreparingStatus> Status =>
        _underWay.Select(entry => new PreparingStatus(entry.Key + 1, entry.Value.Step, entry.Value.Node));

    private int SeriesAtOnce => _ledger.Spec.Joint ? _ledger.SeriesCount : 1;

    public void StartAnother()
    {
        _underWay[_waiting.Min] = new Attempt();
        _waiting.Remove(_waiting.Min);
    }

    /// <summary>The requests that are new, or have gone too long without an answer.</summary>
    public IEnumerable<PrepareSeries> DueRequests(DateTimeOffset now)
    {
        foreach (var (first, attempt) in _underWay.Where(entry => entry.Value.Asked < now - DueWork.AskAgainAfter))
        {
            attempt.Asked = now;
            var request = new PrepareSeries
            {
                Sweep = _ledger.Key,
                First = first,
                Count = SeriesAtOnce,
                InputKey = _ledger.Spec.InputKey,
                Joint = _ledger.Spec.Joint,
                MayHaveEarlierWork = !_ledger.Spec.StoresProblems,
            };
            if (_ledger.Deadline is { } deadline)
            {
                request.SecondsLeft = (deadline - now).TotalSeconds;
            }

            yield return request;
        }
    }

    /// <summary>Gives up what a pause, a cancellation or the time limit has made needless; or everything.</summary>
    public List<StopPreparing> Stop(bool everything)
    {
        bool IsNeeded(int first) => Enumerable.Range(first, SeriesAtOnce).Any(_ledger.NeedsPreparing);
        var isHalted = everything || _ledger.State != SweepState.Running;
        List<int> stopped = [.. _underWay.Keys.Where(first => isHalted || !IsNeeded(first))];
        stopped.ForEach(first => _underWay.Remove(first));
        _waiting.UnionWith(stopped.Where(IsNeeded));
        return stopped.ConvertAll(first => new StopPreparing { Sweep = _ledger.Key, First = first });
    }

    /// <summary>Returns the failure to record if the series has now lost too many nodes, as one that exhausts their memory would.</summary>
    public PreparingEnded? Note(PreparingReport report)
    {
        if (!_underWay.TryGetValue(report.First, out var attempt))
        {
            return null;
        }

        attempt.Losses += attempt.Node is not null && attempt.Node != report.Node ? 1 : 0;
        attempt.Node = report.Node;
        attempt.Step = (PreparingStep)report.Step;
        return attempt.Losses < Setbacks.MostLosses
            ? null
            : new PreparingEnded
            {
                Sweep = report.Sweep,
                Outcome = new SeriesPrepared { First = report.First, Count = SeriesAtOnce },
                Error = $"The node preparing it was lost {Setbacks.MostLosses} times. It may need more memory.",
            };
    }

    /// <summary>False if no answer was awaited, as for a repeated one.</summary>
    public bool End(int first) => _underWay.Remove(first);

    private int FirstOf(int series) => _ledger.Spec.Joint ? 0 : series;

    private sealed class Attempt
    {
        public DateTimeOffset Asked { get; set; } = DateTimeOffset.MinValue;

        public PreparingStep Step { get; set; }

        public string? Node { get; set; }

        public int Losses { get; set; }
    }
}
