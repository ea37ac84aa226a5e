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
internal sealed class Scheduler
{
    public static readonly TimeSpan LeaseLife = TimeSpan.FromSeconds(8);

    // A second chain for each thread keeps it busy while the first waits for the database.
    private const int ChainsPerThread = 2;

    private readonly IReadOnlyDictionary<string, SweepWork> _sweeps;
    private readonly Action<Worker, object> _send;
    private readonly LeaseTable _leases;
    private readonly Setbacks _setbacks;
    private readonly Rebalancer _rebalancer;

    /// <param name="sweeps">Those that are not done, by key.</param>
    /// <param name="send">Tells a node.</param>
    public Scheduler(IReadOnlyDictionary<string, SweepWork> sweeps, Action<Worker, object> send)
    {
        _sweeps = sweeps;
        _send = send;
        _leases = new LeaseTable(send);
        _setbacks = new Setbacks(_leases, News);
        _rebalancer = new Rebalancer(sweeps, _leases);
    }

    /// <summary>Chains that failed too often. The coordinator records them.</summary>
    public Queue<ChainAbandoned> Abandoned => _setbacks.Abandoned;

    /// <summary>News for the cluster's events. The coordinator passes it on.</summary>
    public Queue<SweepNews> News { get; } = [];

    public IReadOnlyDictionary<string, Worker> Workers => _leases.Workers;

    public int Threads => _leases.Workers.Values.Sum(worker => worker.Threads);

    public IEnumerable<Lease> Leases => _leases.All;

    public ChainLog Log => _leases.Log;

    public Lease? LeaseOf(ChainKey chain) => _leases.Of(chain);

    /// <summary>Carries running chains over to a sweep's rebuilt work.</summary>
    public void Replace(SweepWork work)
    {
        foreach (var lease in _leases.All.Where(lease => lease.Work.Id == work.Id).ToList())
        {
            if (!work.Has(lease.Key))
            {
                // Its node is told to stop it when it next reports it.
                _leases.Release(lease, ChainState.Waiting);
                continue;
            }

            lease.Work = work;
            work.Set(lease.Chain, ChainState.Running);
        }
    }

    /// <summary>Stops the chains of a sweep that has been deleted. One that misses this is stopped when its node reports it.</summary>
    public void Drop(string key)
    {
        foreach (var lease in _leases.All.Where(lease => lease.Key.Model.Sweep == key).ToList())
        {
            _send(lease.Worker, new StopChain { Chain = lease.Key, SkipCheckpoint = true });
            _leases.Release(lease, ChainState.Waiting);
        }

        _setbacks.ForgetSweep(key);
    }

    public void OnReport(NodeReport report, IActorRef sender, DateTimeOffset now)
    {
        if (!_leases.Workers.TryGetValue(report.Node, out var worker))
        {
            worker = new Worker(report, sender, now);
            _leases.Workers.Add(report.Node, worker);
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
            _leases.Release(lease, ChainState.Waiting);
        }
    }

    public void OnEnded(ChainEnded ended, DateTimeOffset now)
    {
        if (_leases.Of(ended.Progress.Chain) is not { } lease || lease.Worker.Id != ended.Node)
        {
            return;
        }

        lease.Worker.LastHeard = now;
        Note(lease, ended.Progress, now);
        if (ended.Outcome == Outcome.Failed)
        {
            _setbacks.OnFailed(lease, ended.Error);
        }
        else if (
            ended.Outcome == Outcome.Finished
            && ended.Progress.Iterations == lease.Work.Ledger.LengthOfChain(lease.Chain)
        )
        {
            _setbacks.Forget(lease.Key);
            _leases.Release(lease, ChainState.Done, StintOutcome.Finished);
        }
        else
        {
            _leases.Release(lease, ChainState.Waiting);
        }
    }

    /// <summary>Takes back the chains of silent nodes, and evens out the rest among nodes and sweeps.</summary>
    public void Review(DateTimeOffset now)
    {
        foreach (var lease in _leases.All.Where(lease => now - lease.Renewed > LeaseLife).ToList())
        {
            _setbacks.OnLapsed(lease, now);
        }

        foreach (var worker in _leases.Workers.Values.Where(worker => now - worker.LastHeard > LeaseLife).ToList())
        {
            _leases.Workers.Remove(worker.Id);
        }

        Assign(now);
        RecallHalted();
        _rebalancer.Review(Neediest(), now);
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

            var lease = _leases.Grant(work, chain, worker, now);
            _send(
                worker,
                new RunChain
                {
                    Chain = lease.Key,
                    Iterations = work.Ledger.LengthOfChain(chain),

                    IgnoreCheckpoint = work.Replay.Remove(chain),
                }
            );
        }
    }

    public void RecallHalted()
    {
        // Earlier recalls are repeated too, since a request may be lost.
        foreach (var lease in _leases.All)
        {
            if (lease.Recalled || !lease.Work.MayRun(lease.Chain))
            {
                _leases.Recall(lease);
            }
        }
    }

    // A chain from a lost node squeezes in at once, or it could wait hours behind long chains.
    private int RoomPerThread(SweepWork work, int chain) =>
        _setbacks.Includes(work, chain) ? 2 * ChainsPerThread : ChainsPerThread;

    // A chain does not share a thread with one of a higher priority, which it would slow to half.
    private Worker? LeastLoaded(SweepWork work, int roomPerThread, DateTimeOffset now)
    {
        // This runs for every node at every message, so the chains are counted only if their priorities differ.
        var priority = work.Ledger.Priority;
        var allAreEqual = _sweeps.Values.All(other => other.Running == 0 || other.Ledger.Priority == priority);
        double Load(Worker worker) =>
            (double)(allAreEqual ? worker.Leases.Count : worker.LoadFrom(priority)) / worker.Threads;
        bool HasRoom(Worker worker)
        {
            var load = Load(worker);
            return load < 1 || (load < roomPerThread && !worker.Leases.Exists(lease => lease.Priority > priority));
        }

        return _leases.Available(now).Where(HasRoom).MinBy(Load);
    }

    private SweepWork? Neediest() =>
        _sweeps
            .Values.Where(work => work.Waiting > 0)
            .MinBy(work => (-work.Ledger.Priority, work.Running, work.Waiting));

    // A coordinator that has just taken over knows no leases, and adopts the chains that it finds running.
    private void Renew(Worker worker, ChainProgress progress, DateTimeOffset now)
    {
        var lease = _leases.Of(progress.Chain);
        if (lease is null && _sweeps.TryGetValue(progress.Chain.Model.Sweep, out var work))
        {
            var chain = work.Ledger.IndexOf(progress.Chain);
            if (work.StateOf(chain) == ChainState.Waiting && work.Has(progress.Chain))
            {
                lease = _leases.Grant(work, chain, worker, now);
            }
        }

        if (lease?.Worker == worker)
        {
            Note(lease, progress, now);
        }
        else
        {
            _send(worker, new StopChain { Chain = progress.Chain, SkipCheckpoint = true });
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
}
