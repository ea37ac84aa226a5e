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
/// <param name="sweeps">Those that are not done, by key.</param>
/// <param name="send">Tells a node.</param>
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
    private readonly Dictionary<ChainKey, Setbacks> _setbacks = [];

    /// <summary>Chains that failed too often. The coordinator records them.</summary>
    public Queue<ChainAbandoned> Abandoned { get; } = [];

    /// <summary>News for the cluster's events. The coordinator passes it on.</summary>
    public Queue<SweepNews> News { get; } = [];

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

    /// <summary>Stops the chains of a sweep that has been deleted. One that misses this is stopped when its node reports it.</summary>
    public void Drop(string key)
    {
        foreach (var lease in _leases.Values.Where(lease => lease.Key.Model.Sweep == key).ToList())
        {
            send(lease.Worker, new StopChain { Chain = lease.Key, SkipCheckpoint = true });
            Release(lease, ChainState.Waiting);
        }

        foreach (var chain in _setbacks.Keys.Where(chain => chain.Model.Sweep == key).ToList())
        {
            _setbacks.Remove(chain);
        }
    }

    public void OnReport(NodeReport report, IActorRef sender, DateTimeOffset now)
    {
        if (!_workers.TryGetValue(report.Node, out var worker))
        {
            worker = new Worker(report, sender, now);
            _workers.Add(report.Node, worker);
        }

        worker.Report = report;
        worker.LastHeard = now;
        foreach (var progress in report.Chains)
        {
            Renew(worker, progress, now);
        }

        // A chain that was reported before and is not now has ended, and the news was lost.
        var reported = report.Chains.Select(progress => progress.Chain).ToHashSet();
        var ended = worker.Leases.FindAll(lease => lease.Progress is not null && !reported.Contains(lease.Key));
        foreach (var lease in ended)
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

        lease.Worker.LastHeard = now;
        Note(lease, ended.Progress, now);
        if (ended.Outcome == Outcome.Failed)
        {
            TellOfFailure(lease, ended.Error);
            SetBack(lease, failures: 1, losses: 0, ended.Error);
        }
        else if (
            ended.Outcome == Outcome.Finished
            && ended.Progress.Iterations == lease.Work.Ledger.LengthOfChain(lease.Chain)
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
                failures: 0,
                losses: died ? 1 : 0,
                $"The node running it was lost {MostLosses} times before a checkpoint. It may need more memory."
            );
        }

        foreach (var worker in _workers.Values.Where(worker => now - worker.LastHeard > LeaseLife).ToList())
        {
            _workers.Remove(worker.Id);
        }

        Assign(now);
        RecallHalted();
        foreach (var worker in _workers.Values.Where(worker => worker.Keeping > worker.Threads))
        {
            RecallForPriority(worker);
        }

        foreach (var priority in _leases.Values.Select(lease => lease.Priority).Distinct().ToList())
        {
            RecallForIdleThreads(priority, now);
        }

        RecallForFairness(now);
    }

    /// <summary>Gives waiting chains to the least loaded nodes, each time from the sweep of the highest priority that has the fewest running.</summary>
    public void Assign(DateTimeOffset now)
    {
        while (Neediest() is { } work)
        {
            var chain = work.Next();
            if (LeastLoaded(work, RoomPerThread(work, chain), now) is not { } worker)
            {
                return;
            }

            var lease = Grant(work, chain, worker, now);
            send(
                worker,
                new RunChain
                {
                    Chain = lease.Key,
                    Iterations = work.Ledger.LengthOfChain(chain),
                    InputKey = work.Ledger.Spec.InputKey,
                    IgnoreCheckpoint = work.Replay.Remove(chain),
                    Pools = { work.Ledger.ArchivesOf(work.Ledger.Agenda.JobOf(chain)) },
                }
            );
        }
    }

    public void RecallHalted()
    {
        // Earlier recalls are repeated too, since a request may be lost.
        foreach (var lease in _leases.Values)
        {
            if (lease.Recalled || !lease.Work.Ledger.IsSampling)
            {
                Recall(lease);
            }
        }
    }

    // A chain from a lost node squeezes in at once, or it could wait hours behind long chains.
    private int RoomPerThread(SweepWork work, int chain)
    {
        var wasSetBack = _setbacks.Count > 0 && _setbacks.ContainsKey(work.Ledger.ChainOf(chain));
        return wasSetBack ? 2 * ChainsPerThread : ChainsPerThread;
    }

    // A chain does not share a thread with one of a higher priority, which it would slow to half.
    private Worker? LeastLoaded(SweepWork work, int roomPerThread, DateTimeOffset now)
    {
        // This runs for every node at every message, so the chains are counted only if their priorities differ.
        var priority = work.Ledger.Priority;
        var allAreEqual = sweeps.Values.All(other => other.Running == 0 || other.Ledger.Priority == priority);
        double Load(Worker worker) =>
            (double)(allAreEqual ? worker.Leases.Count : worker.LoadFrom(priority)) / worker.Threads;
        bool HasRoom(Worker worker)
        {
            var load = Load(worker);
            return load < 1 || (load < roomPerThread && !worker.Leases.Exists(lease => lease.Priority > priority));
        }

        return Available(now).Where(HasRoom).MinBy(Load);
    }

    private Worker? MostCrowded(int priority) =>
        _workers
            .Values.Where(worker => worker.KeepingFrom(priority) > worker.Threads)
            .MaxBy(worker => (double)worker.KeepingFrom(priority) / worker.Threads);

    private SweepWork? Neediest() =>
        sweeps
            .Values.Where(work => work.Waiting > 0)
            .MinBy(work => (-work.Ledger.Priority, work.Running, work.Waiting));

    private IEnumerable<Worker> Available(DateTimeOffset now) =>
        _workers.Values.Where(worker =>
            worker is { Threads: > 0, Report.Draining: false } && now - worker.LastHeard < s_silence
        );

    // A coordinator that has just taken over knows no leases, and adopts the chains that it finds running.
    private void Renew(Worker worker, ChainProgress progress, DateTimeOffset now)
    {
        var lease = _leases.GetValueOrDefault(progress.Chain);
        if (lease is null && sweeps.TryGetValue(progress.Chain.Model.Sweep, out var work))
        {
            var chain = work.Ledger.IndexOf(progress.Chain);
            if (work.StateOf(chain) == ChainState.Waiting)
            {
                lease = Grant(work, chain, worker, now);
            }
        }

        if (lease?.Worker == worker)
        {
            Note(lease, progress, now);
        }
        else
        {
            send(worker, new StopChain { Chain = progress.Chain, SkipCheckpoint = true });
        }
    }

    private void Note(Lease lease, ChainProgress progress, DateTimeOffset now)
    {
        lease.Renewed = now;
        lease.Progress = progress;
        var notes = lease.Work.Restarts.Lines;
        var known = notes.Count;
        lease.Work.Note(lease.Chain, progress);
        if (notes.Count > known)
        {
            News.Enqueue(new SweepNews(EventKind.ChainRestarted, lease.Work.Id, $"Sweep {lease.Work.Id}: {notes[^1]}"));
        }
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
            News.Enqueue(new SweepNews(EventKind.ChainFailed, work.Id, text));
        }
    }

    // With nothing left to hand out, a chain that shares a thread moves to one that has none, or only a lower chain.
    private void RecallForIdleThreads(int priority, DateTimeOffset now)
    {
        var idleThreads = Available(now).Sum(worker => Math.Max(0, worker.Threads - worker.LoadFrom(priority)));
        var alreadyRecalled = _leases.Values.Count(lease => lease.Recalled && lease.Priority >= priority);
        for (var recalled = alreadyRecalled; recalled < idleThreads; recalled++)
        {
            if (
                MostCrowded(priority)?.Leases.FindLast(lease => !lease.Recalled && lease.Priority == priority)
                is not { } moving
            )
            {
                return;
            }

            Recall(moving);
        }
    }

    // Higher chains are handed out as if the lower were not there. Those then leave, the lowest first.
    private void RecallForPriority(Worker worker)
    {
        var highest = worker.Leases.Max(lease => lease.Priority);
        var lower = worker.Leases.Where(lease => !lease.Recalled && lease.Priority < highest);
        foreach (var lease in lower.OrderBy(lease => lease.Priority).Take(worker.Keeping - worker.Threads).ToList())
        {
            Recall(lease);
        }
    }

    // Long chains would hold every thread for hours, so a sweep with more than its share gives some up to its equals.
    private void RecallForFairness(DateTimeOffset now)
    {
        if (Neediest() is not { } needy || _leases.Values.Any(lease => lease.Recalled))
        {
            return;
        }

        var largest = sweeps
            .Values.Where(work => work.Ledger.Priority == needy.Ledger.Priority)
            .MaxBy(work => work.Running)!;
        var surplus = needy.Running == 0 ? (largest.Running + 1) / 2 : (largest.Running - needy.Running) / 2;
        var hadTheirTurn = _leases.Values.Where(lease => lease.Work == largest && now - lease.Granted > s_shortestTurn);
        foreach (var lease in hadTheirTurn.Take(Math.Min(surplus, needy.Waiting)))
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
        var after = new Setbacks(before.Failures + failures, advanced ? 0 : before.Losses + losses);
        var hopeless = after.Failures >= MostFailures || after.Losses >= MostLosses;
        if (hopeless)
        {
            _setbacks.Remove(lease.Key);
            Abandoned.Enqueue(new ChainAbandoned { Chain = lease.Key, Cause = cause });
        }
        else
        {
            _setbacks[lease.Key] = after;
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

    /// <summary>How often a chain has failed, and how often its node was lost since it last reached a checkpoint.</summary>
    private readonly record struct Setbacks(int Failures, int Losses);
}
