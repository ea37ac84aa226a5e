using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Scheduling;

/// <summary>Counts the failures of chains and the losses of their nodes, and gives up a chain that has had too many.</summary>
internal sealed class Setbacks(LeaseTable leases, Queue<SweepNews> news)
{
    public const int MostFailures = 3;

    /// <summary>A chain that exhausts a machine's memory takes its node with it, so losses without progress are bounded too.</summary>
    public const int MostLosses = 8;

    private readonly Dictionary<ChainKey, Counts> _counts = [];

    public Queue<ChainAbandoned> Abandoned { get; } = [];

    public bool Includes(SweepWork work, int chain) =>
        _counts.Count > 0 && _counts.ContainsKey(work.Ledger.ChainOf(chain));

    public void Forget(ChainKey chain) => _counts.Remove(chain);

    public void ForgetSweep(string key) =>
        _counts.Keys.Where(chain => chain.Model.Sweep == key).ToList().ForEach(Forget);

    public void OnFailed(Lease lease, string cause)
    {
        TellOfFailure(lease, cause);
        SetBack(lease, failures: 1, losses: 0, cause);
    }

    /// <summary>A lease has lapsed. That counts as a loss only if the chain had begun and its node has died.</summary>
    public void OnLapsed(Lease lease, DateTimeOffset now)
    {
        var died = lease.Progress is not null && now - lease.Worker.LastHeard > LeaseTable.Silence;
        var cause = $"The node running it was lost {MostLosses} times before a checkpoint. It may need more memory.";
        SetBack(lease, failures: 0, losses: died ? 1 : 0, cause);
    }

    private void SetBack(Lease lease, int failures, int losses, string cause)
    {
        var before = _counts.GetValueOrDefault(lease.Key);
        var advanced = lease.Progress is { } progress && progress.Checkpointed > progress.StartedFrom;
        var after = new Counts(before.Failures + failures, advanced ? 0 : before.Losses + losses);
        var hopeless = after.Failures >= MostFailures || after.Losses >= MostLosses;
        if (hopeless)
        {
            _counts.Remove(lease.Key);
            Abandoned.Enqueue(new ChainAbandoned { Chain = lease.Key, Cause = cause });
        }
        else
        {
            _counts[lease.Key] = after;
        }

        leases.Release(
            lease,
            hopeless ? ChainState.Failed : ChainState.Waiting,
            failures > 0 ? StintOutcome.Failed : StintOutcome.Lost,
            failures > 0 ? cause : null
        );
    }

    // When one chain fails, thousands may, and they must not push all else out of the events.
    private void TellOfFailure(Lease lease, string cause)
    {
        var work = lease.Work;
        work.Failures++;
        if (work.Failures <= RestartNotes.MostNamed)
        {
            var chain = SweepNews.Describe(lease.Key, work.Ledger);
            var more = work.Failures == RestartNotes.MostNamed ? " Its further failures are only counted." : "";
            var text = $"Sweep {work.Id}: {chain} failed: {cause.TrimEnd('.')}.{more}";
            news.Enqueue(new SweepNews(EventKind.ChainFailed, work.Id, text));
        }
    }

    /// <summary>How often a chain has failed, and how often its node was lost since it last reached a checkpoint.</summary>
    private readonly record struct Counts(int Failures, int Losses);
}
