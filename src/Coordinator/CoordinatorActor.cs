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

    private static readonly TimeSpan s_reviewInterval = TimeSpan.FromMilliseconds(500);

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
        _scheduler = new Scheduler(_sweeps, (worker, message) => worker.Actor.Tell(message, self));
        _overview = new Overview(_sweeps, _scheduler, _cluster);

        Recover<SweepEvent>(e => Apply(e));
        Recover<SnapshotOffer>(Restore);
        Recover<RecoveryCompleted>(_ => OnRecovered());

        Command<SweepRequest>(Decide);
        Command<Query>(query => Sender.Tell(_overview.Answer(query, Now)));
        Command<ClusterEvent.IClusterDomainEvent>(change => _cluster.Apply(change, Now));
        Command<NodeReport>(report => Then(() => _scheduler.OnReport(report, Sender, Now)));
        Command<ChainEnded>(ended => Then(() => _scheduler.OnEnded(ended, Now)));
        Command<Review>(_ => Then(OnReview));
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

    private void Restore(SnapshotOffer offer)
    {
        var history = (SweepHistory)offer.Snapshot;
        foreach (var e in history.Events)
        {
            Apply(e);
        }

        PlanSnapshot(offer.Metadata.SequenceNr, history);
    }

    private void OnRecovered()
    {
        foreach (var ledger in _ledgers.Values)
        {
            Plan(ledger);
        }

        // Queries that waited for this recovery are answered before the subscription's first events arrive.
        var cluster = Cluster.Get(Context.System);
        foreach (var member in cluster.State.Members.Where(member => member.Status == MemberStatus.Up))
        {
            _cluster.Apply(new ClusterEvent.MemberUp(member), Now);
        }

        cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.IMemberEvent),
            typeof(ClusterEvent.IReachabilityEvent)
        );
        Timers.StartPeriodicTimer(nameof(Review), new Review(), s_reviewInterval);
    }

    // The gap grows with the snapshot, so the cost stays linear in the number of events.
    private void PlanSnapshot(long lastAt, SweepHistory last) =>
        _nextSnapshot = lastAt + Math.Max(FewestEventsBetweenSnapshots, last.Events.Count);

    private SweepLedger Apply(SweepEvent e)
    {
        if (e.Submitted is not null)
        {
            _ledgers[e.Sweep] = new SweepLedger(e);
        }

        var ledger = _ledgers[e.Sweep];
        ledger.Apply(e);
        return ledger;
    }

    private void Plan(SweepLedger ledger)
    {
        var earlier = _sweeps.GetValueOrDefault(ledger.Id);
        var work = new SweepWork(ledger, earlier) { Plan = LastSequenceNr };
        _sweeps[ledger.Id] = work;
        _scheduler.Replace(work);
    }

    private void Record(string sweep, SweepEvent e, Action<SweepLedger>? then = null)
    {
        e.Sweep = sweep;
        e.UnixMilliseconds = Now.ToUnixTimeMilliseconds();

        void Stored(SweepEvent stored) => Then(() => OnStored(stored, then));

        // Nothing is decided from a summary or a result until it is stored, so many can share a commit while work goes on.
        // A round is planned within a summary's callback, where Persist must not be used: Akka would miscount the
        // writes that hold commands back, and later hold them back for good.
        if (e.ModelSummarised is not null || e.SeriesPublished is not null || e.RoundPlanned is not null)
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
        if (stored.ChainAbandoned is { } abandoned)
        {
            _cluster.Note(Now, $"A chain of sweep {ledger.Id} was given up: {abandoned.Cause}");
        }
        else if (ledger.State != before)
        {
            _cluster.Note(Now, $"Sweep {ledger.Id} is {Names.Of(ledger.State)}.");
        }

        then?.Invoke(ledger);
        if (LastSequenceNr >= _nextSnapshot)
        {
            var history = new SweepHistory { Events = { _ledgers.Values.SelectMany(each => each.History) } };
            PlanSnapshot(LastSequenceNr, history);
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

    private void OnReview()
    {
        _scheduler.Review(Now);

        // A sweep that has nothing to show yet runs on until it has.
        foreach (
            var sweep in _ledgers.Values.Where(sweep =>
                sweep.IsSampling && sweep.Deadline <= Now && sweep.HasAnySummary
            )
        )
        {
            Record(sweep.Id, new SweepEvent { TimeRanOut = new TimeRanOut() }, ledger =>
            {
                _cluster.Note(Now, $"Sweep {ledger.Id} reached its time limit.");
                Plan(ledger);
                _scheduler.RecallHalted();
            });
        }
    }

    private Answer StatusOf(string sweep) => _overview.Answer(new Query { Sweep = sweep }, Now);

    private void OnSummarised(ModelSummarised summary)
    {
        if (!_sweeps.TryGetValue(summary.Model.Sweep, out var work))
        {
            return;
        }

        var job = work.Ledger.JobOf(summary.Model);
        var isCurrent =
            summary.Iterations == work.Ledger.LengthOf(job)
            && summary.Replicates.SequenceEqual(work.FinishedReplicates(job));
        if (!isCurrent || !work.Unsummarised.ContainsKey(job))
        {
            return;
        }

        work.Unsummarised.Remove(job);
        Record(work.Id, new SweepEvent { ModelSummarised = summary }, ledger =>
        {
            if (ledger.AwaitsDecision(summary.Model.Series))
            {
                work.Undecided.Add(summary.Model.Series);
            }
        });
    }

    private void OnLacking(DrawsLacking lacking)
    {
        if (!_sweeps.TryGetValue(lacking.Model.Sweep, out var work))
        {
            return;
        }

        var job = work.Ledger.JobOf(lacking.Model);
        if (!work.Unsummarised.ContainsKey(job))
        {
            return;
        }

        foreach (var replicate in lacking.Replicates)
        {
            var chain = work.Ledger.Agenda.Chain(job, replicate);
            work.Replay.Add(chain);
            work.Set(chain, ChainState.Waiting);
        }
    }

    private void OnAssembled(SeriesAssembled answer)
    {
        if (!_sweeps.TryGetValue(answer.Sweep, out var work) || work.Plan != answer.Plan)
        {
            return;
        }

        var wasAwaited = work.Assembling.Remove(answer.Outcome.Series);
        if (wasAwaited)
        {
            Record(work.Id, new SweepEvent { SeriesPublished = answer.Outcome }, ledger =>
            {
                foreach (var request in ledger.SpentDraws(answer.Outcome.Series))
                {
                    _aggregators.Tell(request);
                }
            });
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
            Record(abandoned.Chain.Model.Sweep, new SweepEvent { ChainAbandoned = abandoned });
        }

        _scheduler.Assign(Now);
        foreach (var work in _sweeps.Values)
        {
            if (work.AwaitsConclusions)
            {
                AskForConclusions(work);
            }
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

        foreach (var round in work.DueRounds())
        {
            Record(work.Id, new SweepEvent { RoundPlanned = round }, ledger =>
                _sweeps[ledger.Id].BeginRound(round.Series)
            );
        }

        foreach (var request in work.DueResults(Math.Max(1, _scheduler.Threads), Now))
        {
            _aggregators.Tell(request);
        }
    }

    private sealed record Review : INoSerializationVerificationNeeded;
}
