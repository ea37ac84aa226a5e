using Akka.Actor;
using Akka.Cluster;
using Akka.Persistence;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Routing;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator;

/// <summary>The cluster singleton: records sweeps, hands out their chains, and asks for summaries and results.</summary>
internal sealed class CoordinatorActor : StoredActor, IWithTimers
{
    private const int FewestEventsBetweenSnapshots = 1000;

    private readonly Dictionary<string, SweepLedger> _ledgers = [];
    private readonly Dictionary<string, SweepWork> _sweeps = [];
    private readonly Scheduler _scheduler;
    private readonly ClusterView _cluster = new(Shards.NodeId(Cluster.Get(Context.System).SelfUniqueAddress));
    private readonly Overview _overview;
    private readonly IActorRef _aggregators;
    private long _nextSnapshot = FewestEventsBetweenSnapshots;

    public CoordinatorActor(IActorRef aggregators)
    {
        var self = Self;
        _aggregators = aggregators;
        _scheduler = new(_sweeps, (worker, message) => worker.Actor.Tell(message, self));
        _overview = new(_sweeps, _scheduler, _cluster);

        Recover<SweepEvent>(e => Apply(e));
        Recover<SnapshotOffer>(offer =>
        {
            var history = (SweepHistory)offer.Snapshot;
            history.Events.ToList().ForEach(e => Apply(e));
            _nextSnapshot = offer.Metadata.SequenceNr + Math.Max(FewestEventsBetweenSnapshots, history.Events.Count);
        });
        Recover<RecoveryCompleted>(_ =>
        {
            _ledgers.Values.ToList().ForEach(Plan);

            // Queries that waited for this recovery are answered before the subscription's first events arrive.
            var cluster = Cluster.Get(Context.System);
            cluster
                .State.Members.Where(member => member.Status == MemberStatus.Up)
                .ToList()
                .ForEach(member => _cluster.Apply(new ClusterEvent.MemberUp(member), Now));
            cluster.Subscribe(
                Self,
                ClusterEvent.InitialStateAsEvents,
                typeof(ClusterEvent.IMemberEvent),
                typeof(ClusterEvent.IReachabilityEvent)
            );
            Timers.StartPeriodicTimer(nameof(Review), new Review(), TimeSpan.FromMilliseconds(500));
        });

        Command<SweepRequest>(Decide);
        Command<Query>(query => Sender.Tell(_overview.Answer(query, Now)));
        Command<ClusterEvent.IClusterDomainEvent>(change => _cluster.Apply(change, Now));
        Command<NodeReport>(report => Then(() => _scheduler.OnReport(report, Sender, Now)));
        Command<ChainEnded>(ended => Then(() => _scheduler.OnEnded(ended, Now)));
        Command<Review>(_ => Then(() => _scheduler.Review(Now)));
        Command<ModelSummarised>(OnSummarised);
        Command<DrawsLacking>(lacking => Then(() => OnLacking(lacking)));
        Command<SeriesAssembled>(OnAssembled);
        Command<SaveSnapshotSuccess>(saved => DeleteReplaced(saved.Metadata, olderSnapshots: true));
        Command<SaveSnapshotFailure>(failure => Report(failure.Cause));
        Command<DeleteMessagesSuccess>(_ => { });
        Command<DeleteSnapshotsSuccess>(_ => { });
    }

    public override string PersistenceId => "coordinator";

    public ITimerScheduler Timers { get; set; } = null!;

    private static DateTimeOffset Now => Context.System.Scheduler.Now;

    private SweepLedger Apply(SweepEvent e)
    {
        var ledger = e.Submitted is null ? _ledgers[e.Sweep] : _ledgers[e.Sweep] = new(e);
        ledger.Apply(e);
        return ledger;
    }

    private void Plan(SweepLedger ledger) =>
        _scheduler.Replace(
            _sweeps[ledger.Id] = new(ledger, _sweeps.GetValueOrDefault(ledger.Id)) { Plan = LastSequenceNr }
        );

    private void Record(string sweep, SweepEvent e, Action<SweepLedger>? then = null)
    {
        (e.Sweep, e.UnixMilliseconds) = (sweep, Now.ToUnixTimeMilliseconds());
        void Stored(SweepEvent stored) => Then(() => OnStored(stored, then));

        // Nothing is decided from a summary or a result until it is stored, so many can share a commit while work goes on.
        if (e.ModelSummarised is not null || e.SeriesPublished is not null)
        {
            PersistAsync(e, Stored);
        }
        else
        {
            Persist(e, Stored);
        }
    }

    private void OnStored(SweepEvent stored, Action<SweepLedger>? then)
    {
        var before = _ledgers.GetValueOrDefault(stored.Sweep)?.State;
        var ledger = Apply(stored);
        if (ledger.State != before || stored.ChainAbandoned is not null)
        {
            _cluster.Note(
                Now,
                stored.ChainAbandoned is { } abandoned
                    ? $"A chain of sweep {ledger.Id} was given up: {abandoned.Cause}"
                    : $"Sweep {ledger.Id} is {Names.Of(ledger.State)}."
            );
        }

        then?.Invoke(ledger);
        if (LastSequenceNr >= _nextSnapshot)
        {
            // The gap grows with the snapshot, so the cost stays linear in the number of events.
            var history = new SweepHistory { Events = { _ledgers.Values.SelectMany(each => each.History) } };
            _nextSnapshot = LastSequenceNr + Math.Max(FewestEventsBetweenSnapshots, history.Events.Count);
            SaveSnapshot(history);
        }
    }

    private void Decide(SweepRequest request)
    {
        var (e, refusal) = SweepRules.Decide(request, _ledgers.GetValueOrDefault(request.Sweep));
        if (e is null)
        {
            Sender.Tell(refusal ?? StatusOf(request.Sweep));
            return;
        }

        Record(request.Sweep, e, ledger =>
        {
            if (e.Submitted is not null || e.Resumed is not null)
            {
                Plan(ledger);
            }

            _scheduler.RecallHalted();
            Sender.Tell(StatusOf(request.Sweep));
        });
    }

    private Answer StatusOf(string sweep) => _overview.Answer(new() { Sweep = sweep }, Now);

    private void OnSummarised(ModelSummarised summary)
    {
        if (
            _sweeps.GetValueOrDefault(summary.Model.Sweep) is { } work
            && work.Ledger.JobOf(summary.Model) is var job
            && summary.Iterations == work.Ledger.Settings.Iterations
            && summary.Replicates.SequenceEqual(work.FinishedReplicates(job))
            && work.Unsummarised.Remove(job)
        )
        {
            Record(work.Id, new() { ModelSummarised = summary }, ledger =>
            {
                if (ledger.AwaitsPublication(summary.Model.Series))
                {
                    work.Unpublished.Add(summary.Model.Series);
                }
            });
        }
    }

    private void OnLacking(DrawsLacking lacking)
    {
        if (
            _sweeps.GetValueOrDefault(lacking.Model.Sweep) is { } work
            && work.Unsummarised.ContainsKey(work.Ledger.JobOf(lacking.Model))
        )
        {
            foreach (
                var chain in lacking.Replicates.Select(replicate =>
                    work.Ledger.IndexOf(new() { Model = lacking.Model, Replicate = replicate })
                )
            )
            {
                work.Replay.Add(chain);
                work.Set(chain, ChainState.Waiting);
            }
        }
    }

    private void OnAssembled(SeriesAssembled answer)
    {
        if (
            _sweeps.GetValueOrDefault(answer.Sweep) is { } work
            && work.Plan == answer.Plan
            && work.Assembling.Remove(answer.Outcome.Series)
        )
        {
            Record(work.Id, new() { SeriesPublished = answer.Outcome });
        }
    }

    // After any change, starts whatever has become possible.
    private void Then(Action change)
    {
        change();
        while (_scheduler.News.TryDequeue(out var news))
        {
            _cluster.Note(Now, news);
        }

        while (_scheduler.Abandoned.TryDequeue(out var abandoned))
        {
            Record(abandoned.Chain.Model.Sweep, new() { ChainAbandoned = abandoned });
        }

        _scheduler.Assign(Now);
        foreach (
            var work in _sweeps.Values.Where(work =>
                work.Unsummarised.Count + work.Unpublished.Count + work.Assembling.Count > 0
                && work.Ledger.State != SweepState.Cancelled
            )
        )
        {
            AskForConclusions(work);
        }
    }

    private void AskForConclusions(SweepWork work)
    {
        foreach (var request in work.DueSummaries(Now))
        {
            if (request.Replicates.Count > 0)
            {
                _aggregators.Tell(request);
            }
            else
            {
                Self.Tell(
                    new ModelSummarised
                    {
                        Model = request.Model,
                        Iterations = request.Iterations,
                        Error = "Every chain failed.",
                    }
                );
            }
        }

        foreach (var request in work.DueResults(Math.Max(1, _scheduler.Threads), Now))
        {
            _aggregators.Tell(request);
        }
    }

    private sealed record Review : INoSerializationVerificationNeeded;
}
