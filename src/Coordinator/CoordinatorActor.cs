using Akka.Actor;
using Akka.Cluster;
using Akka.Persistence;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Coordinator.Upkeep;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Routing;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;
using Kind = SdeCluster.Protocol.SweepEvent.KindOneofCase;

namespace SdeCluster.Coordinator;

/// <summary>The cluster singleton: stores what happens to sweeps, and after each change lets its scheduler and its dispatcher start what they can.</summary>
internal sealed class CoordinatorActor : StoredActor, IWithTimers
{
    private static readonly TimeSpan s_reviewInterval = TimeSpan.FromMilliseconds(500);

    private readonly SweepRegister _register = new();
    private readonly SnapshotPolicy _snapshots = new();
    private readonly CoordinatorServices _services;
    private readonly Scheduler _scheduler;
    private readonly SweepSizes _sizes;
    private readonly Overview _overview;
    private readonly Dispatcher _dispatcher;
    private readonly Housekeeper _housekeeper;
    private bool _logHasDeleted;

    public CoordinatorActor(IActorRef aggregators, CoordinatorServices services)
    {
        var self = Self;

        _services = services;
        _scheduler = new Scheduler(_register.Active, (worker, message) => worker.Actor.Tell(message, self));
        _sizes = new SweepSizes(services.Rows);
        _overview = new Overview(_register, _scheduler, _sizes, services.Load, NodeId);
        _dispatcher = new Dispatcher(_register, self, aggregators, Record);
        _housekeeper = new Housekeeper(_register, services, Record);

        Recover<SweepEvent>(e => Apply(e));
        Recover<SnapshotOffer>(Restore);
        Recover<RecoveryCompleted>(_ => OnRecovered());

        Command<SweepRequest>(Decide);
        Command<Query>(OnQuery);
        Command<Measured>(measured => Sender.Tell(_overview.Answer(measured.Query, Now)));
        Command<NodeReport>(report => Then(() => OnReport(report)));
        Command<ChainEnded>(ended => Then(() => _scheduler.OnEnded(ended, Now)));
        Command<Review>(_ => Then(OnReview));
        Command<PreparingReport>(_dispatcher.OnPreparing);
        Command<PreparingEnded>(_dispatcher.OnPrepared);
        Command<ModelSummarised>(_dispatcher.OnSummarised);
        Command<DrawsLacking>(lacking => Then(() => _dispatcher.OnLacking(lacking)));
        Command<SeriesAssembled>(_dispatcher.OnAssembled);
        Command<SaveSnapshotSuccess>(saved => DeleteReplaced(saved.Metadata, olderSnapshots: true));
        Command<SaveSnapshotFailure>(failure => Report(failure.Cause));
        Command<DeleteMessagesSuccess>(_ => { });
        Command<DeleteSnapshotsSuccess>(_ => { });
    }

    public override string PersistenceId => "coordinator";

    public ITimerScheduler Timers { get; set; } = null!;

    private static DateTimeOffset Now => Context.System.Scheduler.Now;

    private static string NodeId => Shards.NodeId(Cluster.Get(Context.System).SelfUniqueAddress);

    protected override void PostStop()
    {
        _housekeeper.Stop();
        base.PostStop();
    }

    private void Restore(SnapshotOffer offer)
    {
        var history = (SweepHistory)offer.Snapshot;
        foreach (var e in history.Events)
        {
            Apply(e);
        }

        _snapshots.OnTaken(offer.Metadata.SequenceNr, history.Events.Count);
    }

    private void OnRecovered()
    {
        foreach (var ledger in _register.Ledgers)
        {
            Plan(ledger);
        }

        var self = Cluster.Get(Context.System).SelfAddress;
        var address = $"{self.Host}:{self.Port}";
        _services.Events.Note(
            EventKind.CoordinatorLeading,
            $"Coordinator {address} leads, with {Wording.Count(_register.All.Count, "sweep")}.",
            node: address
        );
        Timers.StartPeriodicTimer(nameof(Review), new Review(), s_reviewInterval);
    }

    private SweepLedger? Apply(SweepEvent e)
    {
        if (e.Deleted is not null && _register.LedgerOf(e.Sweep) is { } deleted)
        {
            _snapshots.OnDeleted(deleted.History.Count());
            _scheduler.Drop(deleted.Key);
            _dispatcher.Drop(deleted.Key);
            _housekeeper.Janitor.OnDeleted(Now);
            _logHasDeleted = true;
        }

        return _register.Apply(e);
    }

    private void Plan(SweepLedger ledger) => _scheduler.Replace(_register.Plan(ledger, LastSequenceNr));

    private void Record(string sweep, SweepEvent e, Action? then = null)
    {
        e.Sweep = sweep;
        e.UnixMilliseconds = Now.ToUnixTimeMilliseconds();
        e.SecondsRun = _register.LedgerOf(sweep)?.SecondsRun(Now) ?? 0;

        void Stored(SweepEvent stored) => Then(() => OnStored(stored, then));

        // Nothing is decided from a problem, a summary, a result or progress until it is stored, so many can share a commit while work goes on.
        // A round is planned within a summary's callback, where Persist must not be used: Akka would miscount the
        // writes that hold commands back, and later hold them back for good.
        if (
            e.KindCase
            is Kind.SeriesPrepared
                or Kind.ModelSummarised
                or Kind.SeriesPublished
                or Kind.RoundPlanned
                or Kind.ProgressMade
        )
        {
            PersistAsync(e, Stored);
        }
        else
        {
            Persist(e, Stored);
        }
    }

    private void OnStored(SweepEvent stored, Action? then)
    {
        var before = _register.LedgerOf(stored.Sweep)?.State;
        var ledger = Apply(stored);
        if (ledger is not null && SweepNews.Of(stored, ledger, before) is { } news)
        {
            Tell(news);
        }

        if (ledger is not null || stored.Deleted is not null)
        {
            then?.Invoke();
        }

        if (_snapshots.IsDue(LastSequenceNr))
        {
            var history = _register.History();
            _snapshots.OnTaken(LastSequenceNr, history.Events.Count);
            SaveSnapshot(history);
        }
    }

    private void Tell(SweepNews news) => _services.Events.Note(news.Kind, news.Text, news.Sweep);

    private void Decide(SweepRequest request)
    {
        var id = request.Sweep;
        var (e, refusal) = SweepRules.Decide(
            request,
            _register.LedgerOf(id),
            _register.Generations.GetValueOrDefault(id)
        );
        Answer Outcome() => request.Delete is null ? _overview.Answer(new Query { Sweep = id }, Now) : new Answer();

        if (e is null)
        {
            Sender.Tell(refusal ?? Outcome());
            return;
        }

        Record(id, e, () =>
        {
            if (e.Submitted is not null || e.Resumed is not null)
            {
                Plan(_register.LedgerOf(id)!);
            }
            else if (e.Deleted is not null)
            {
                Tell(new SweepNews(EventKind.SweepDeleted, id, $"Sweep {id} was deleted."));
            }

            _scheduler.RecallHalted();
            Sender.Tell(Outcome());
        });
    }

    private void OnQuery(Query query)
    {
        // The open sweeps are asked for at every scrape of the gauges, which show no sizes.
        if (query.Subject == Query.Types.Subject.Sweeps && !Json.Read<SweepListing>(query.ListingJson).Open)
        {
            _sizes.Refresh().PipeTo(Self, Sender, () => new Measured(query));
        }
        else
        {
            Sender.Tell(_overview.Answer(query, Now));
        }
    }

    private void OnReport(NodeReport report)
    {
        if (!_scheduler.Workers.ContainsKey(report.Node))
        {
            _housekeeper.Janitor.OnNodeJoined(Now);
        }

        _scheduler.OnReport(report, Sender, Now);
    }

    private void OnReview()
    {
        _scheduler.Review(Now);
        _services.Load.Note(Now, [.. _scheduler.Workers.Values.Select(worker => worker.Report)]);
        if (_logHasDeleted)
        {
            _logHasDeleted = false;
            _scheduler.Log.KeepOnly(_register.Holds);
        }

        // A failed write would stop this actor, and with it the answers that tell of the outage.
        if (!_services.Database.IsUnreachable)
        {
            ReviewActiveSweeps();
            _housekeeper.Review(Now);
        }
    }

    private void ReviewActiveSweeps()
    {
        foreach (var work in _register.Active.Values)
        {
            if (_services.Database.Outage is null && work.DueProgress(Now) is { } progress)
            {
                Record(work.Id, new SweepEvent { ProgressMade = progress });
            }

            var ledger = work.Ledger;
            work.IsOverdue = ledger.IsSampling && ledger.Deadline <= Now;
            if (work.IsOverdue && Enumerable.Range(0, ledger.SeriesCount).Reverse().All(ledger.IsAnswered))
            {
                Record(work.Id, new SweepEvent { TimeRanOut = new TimeRanOut() }, () =>
                {
                    Plan(ledger);
                    _scheduler.RecallHalted();
                });
            }
        }
    }

    // After any change, starts whatever has become possible.
    private void Then(Action change)
    {
        change();
        while (_scheduler.News.TryDequeue(out var news))
        {
            Tell(news);
        }

        while (_scheduler.Abandoned.TryDequeue(out var abandoned))
        {
            Record(SweepKey.Parse(abandoned.Chain.Model.Sweep).Id, new SweepEvent { ChainAbandoned = abandoned });
        }

        _scheduler.Assign(Now);
        _dispatcher.Dispatch(_scheduler.Threads, Now);
    }

    private sealed record Measured(Query Query) : INoSerializationVerificationNeeded;

    private sealed record Review : INoSerializationVerificationNeeded;
}
