using Akka.Actor;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Outcome = SdeCluster.Protocol.ChainEnded.Types.Outcome;

namespace SdeCluster.Coordinator.Scheduling;

/// <summary>
/// Decides which chain runs where. A chain that runs twice wastes time and harms nothing, so every doubt is settled
/// by handing the chain out again.
/// </summary>
internal sealed class Scheduler(IReadOnlyDictionary<string, SweepWork> sweeps, Action<Worker, object> send)
{
    public const int MostFailures = 3;

    /// <summary>A chain that exhausts a machine's memory takes its node with it, so losses without progress are bounded too.</summary>
    public const int MostLosses = 8;

    public static readonly TimeSpan LeaseLife = TimeSpan.FromSeconds(8);

    // A second chain for each thread keeps it busy while the first waits for the database.
    private const int ChainsPerThread = 2;

    private static readonly TimeSpan s_silence = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan s_shortestTurn = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, Worker> _workers = [];
    private readonly Dictionary<ChainKey, Lease> _leases = [];
    private readonly Dictionary<ChainKey, (int Failures, int Losses)> _setbacks = [];

    /// <summary>Chains that failed too often. The coordinator records them.</summary>
    public Queue<ChainAbandoned> Abandoned { get; } = [];

    /// <summary>News for the cluster's events. The coordinator passes it on.</summary>
    public Queue<string> News { get; } = [];

    public IReadOnlyDictionary<string, Worker> Workers => _workers;

    public int Threads => _workers.Values.Sum(worker => worker.Threads);

    public IEnumerable<Lease> Leases => _leases.Values;

    public ChainLog Log { get; } = new();

    public Lease? LeaseOf(ChainKey chain) => _leases.GetValueOrDefault(chain);

    /// <summary>Carries running chains over to a sweep's rebuilt work.</summary>
    public void Replace(SweepWork work)
    {
        foreach (var lease in _leases.Values.Where(lease => lease.Work.Id == work.Id))
        {
            lease.Work = work;
            work.Set(lease.Chain, ChainState.Running);
        }
    }

    public void OnReport(NodeReport report, IActorRef sender, DateTimeOffset now)
    {
        var worker = _workers.GetValueOrDefault(report.Node) ?? (_workers[report.Node] = new(report, sender, now));
        (worker.Report, worker.LastHeard) = (report, now);
        foreach (var progress in report.Chains)
        {
            Renew(worker, progress, now);
        }

        // A chain that was reported before and is not now has ended, and the news was lost.
        var reported = report.Chains.Select(progress => progress.Chain).ToHashSet();
        foreach (
            var lease in worker
                .Leases.Where(lease => lease.Progress is not null && !reported.Contains(lease.Key))
                .ToList()
        )
        {
            Release(lease, ChainState.Waiting);
        }
    }

    public void OnEnded(ChainEnded ended, DateTimeOffset now)
    {
        if (_leases.GetValueOrDefault(ended.Progress.Chain) is not { } lease || lease.Worker.Id != ended.Node)
        {
            return;
        }

        (lease.Worker.LastHeard, lease.Renewed, lease.Progress) = (now, now, ended.Progress);
        Note(lease, ended.Progress);
        if (ended.Outcome == Outcome.Failed)
        {
            SetBack(lease, 1, 0, ended.Error);
        }
        else if (
            ended.Outcome == Outcome.Finished
            && ended.Progress.Iterations == lease.Work.Ledger.Settings.Iterations
        )
        {
            _setbacks.Remove(lease.Key);
            Release(lease, ChainState.Done, StintOutcome.Finished);
        }
        else
        {
            Release(lease, ChainState.Waiting);
        }
    }

    /// <summary>Takes back the chains of silent nodes, and evens out the rest among nodes and sweeps.</summary>
    public void Review(DateTimeOffset now)
    {
        foreach (var lease in _leases.Values.Where(lease => now - lease.Renewed > LeaseLife).ToList())
        {
            var died = lease.Progress is not null && now - lease.Worker.LastHeard > s_silence;
            SetBack(
                lease,
                0,
                died ? 1 : 0,
                $"The node running it was lost {MostLosses} times before a checkpoint. It may need more memory."
            );
        }

        foreach (var worker in _workers.Values.Where(worker => now - worker.LastHeard > LeaseLife).ToList())
        {
            _workers.Remove(worker.Id);
        }

        Assign(now);
        RecallHalted();
        RecallForIdleThreads(now);
        RecallForFairness(now);
    }

    /// <summary>Gives waiting chains to the least loaded nodes, each time from the sweep that has the fewest running.</summary>
    public void Assign(DateTimeOffset now)
    {
        while (Neediest() is { } work)
        {
            // A chain from a lost node squeezes in at once, or it could wait hours behind long chains.
            var chain = work.Next();
            var room =
                ChainsPerThread * (_setbacks.Count > 0 && _setbacks.ContainsKey(work.Ledger.ChainOf(chain)) ? 2 : 1);
            if (
                Available(now)
                    .Where(worker => worker.Leases.Count < room * worker.Threads)
                    .MinBy(worker => (double)worker.Leases.Count / worker.Threads)
                is not { } worker
            )
            {
                return;
            }

            var lease = Grant(work, chain, worker, now);
            send(
                worker,
                new RunChain
                {
                    Chain = lease.Key,
                    Iterations = work.Ledger.Settings.Iterations,
                    IgnoreCheckpoint = work.Replay.Remove(chain),
                }
            );
        }
    }

    public void RecallHalted()
    {
        // Earlier recalls are repeated too, since a request may be lost.
        foreach (
            var lease in _leases.Values.Where(lease => lease.Recalled || lease.Work.Ledger.State != SweepState.Running)
        )
        {
            Recall(lease);
        }
    }

    private SweepWork? Neediest() =>
        sweeps.Values.Where(work => work.Waiting > 0).MinBy(work => (work.Running, work.Waiting));

    private IEnumerable<Worker> Available(DateTimeOffset now) =>
        _workers.Values.Where(worker =>
            worker is { Threads: > 0, Report.Draining: false } && now - worker.LastHeard < s_silence
        );

    // A coordinator that has just taken over knows no leases, and adopts the chains that it finds running.
    private void Renew(Worker worker, ChainProgress progress, DateTimeOffset now)
    {
        var lease = _leases.GetValueOrDefault(progress.Chain);
        if (
            lease is null
            && sweeps.GetValueOrDefault(progress.Chain.Model.Sweep) is { } work
            && work.StateOf(work.Ledger.IndexOf(progress.Chain)) == ChainState.Waiting
        )
        {
            lease = Grant(work, work.Ledger.IndexOf(progress.Chain), worker, now);
        }

        if (lease?.Worker == worker)
        {
            (lease.Renewed, lease.Progress) = (now, progress);
            Note(lease, progress);
        }
        else
        {
            send(worker, new StopChain { Chain = progress.Chain, SkipCheckpoint = true });
        }
    }

    private void Note(Lease lease, ChainProgress progress)
    {
        var notes = lease.Work.Restarts.Lines;
        var known = notes.Count;
        lease.Work.Note(lease.Chain, progress);
        if (notes.Count > known)
        {
            News.Enqueue($"Sweep {lease.Work.Id}: {notes[^1]}");
        }
    }

    // With nothing left to hand out, a chain that shares a thread moves to a thread that has none.
    private void RecallForIdleThreads(DateTimeOffset now)
    {
        var idle =
            Available(now).Sum(worker => Math.Max(0, worker.Threads - worker.Leases.Count))
            - _leases.Values.Count(lease => lease.Recalled);
        for (
            ;
            idle > 0
                && _workers
                    .Values.Where(worker => worker.Keeping > worker.Threads)
                    .MaxBy(worker => (double)worker.Keeping / worker.Threads)
                    is { } crowded;
            idle--
        )
        {
            Recall(crowded.Leases.Last(lease => !lease.Recalled));
        }
    }

    // Long chains would hold every thread for hours, so a sweep with more than its share gives some up.
    private void RecallForFairness(DateTimeOffset now)
    {
        if (
            Neediest() is not { } needy
            || _leases.Values.Any(lease => lease.Recalled)
            || sweeps.Values.MaxBy(work => work.Running) is not { } largest
        )
        {
            return;
        }

        var surplus = needy.Running == 0 ? (largest.Running + 1) / 2 : (largest.Running - needy.Running) / 2;
        foreach (
            var lease in _leases
                .Values.Where(lease => lease.Work == largest && now - lease.Granted > s_shortestTurn)
                .Take(Math.Min(surplus, needy.Waiting))
        )
        {
            Recall(lease);
        }
    }

    private void Recall(Lease lease)
    {
        lease.Recalled = true;
        send(lease.Worker, new StopChain { Chain = lease.Key });
    }

    private Lease Grant(SweepWork work, int chain, Worker worker, DateTimeOffset now)
    {
        var lease = new Lease(work, chain, worker, now);
        _leases.Add(lease.Key, lease);
        worker.Leases.Add(lease);
        work.Set(chain, ChainState.Running);
        return lease;
    }

    private void SetBack(Lease lease, int failures, int losses, string cause)
    {
        var before = _setbacks.GetValueOrDefault(lease.Key);
        var advanced = lease.Progress is { } progress && progress.Checkpointed > progress.StartedFrom;
        var after = _setbacks[lease.Key] = (before.Failures + failures, advanced ? 0 : before.Losses + losses);
        var hopeless = after is { Item1: >= MostFailures } or { Item2: >= MostLosses };
        if (hopeless)
        {
            _setbacks.Remove(lease.Key);
            Abandoned.Enqueue(new() { Chain = lease.Key, Cause = cause });
        }

        Release(
            lease,
            hopeless ? ChainState.Failed : ChainState.Waiting,
            failures > 0 ? StintOutcome.Failed : StintOutcome.Lost,
            failures > 0 ? cause : null
        );
    }

    private void Release(
        Lease lease,
        ChainState state,
        StintOutcome outcome = StintOutcome.Stopped,
        string? error = null
    )
    {
        Log.Note(lease, lease.Renewed, outcome, error);
        _leases.Remove(lease.Key);
        lease.Worker.Leases.Remove(lease);
        lease.Work.Set(lease.Chain, state);
    }
}
