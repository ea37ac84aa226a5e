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

/// <summary>The cluster singleton: records sweeps, hands out their chains, and asks for summaries and results.</summary>
internal sealed class CoordinatorActor : StoredActor, IWithTimers
{
    private const int MostExpiredAtOnce = 200;

    private static readonly TimeSpan s_reviewInterval = TimeSpan.FromMilliseconds(500);

    private readonly SweepRegister _register = new();
    private readonly SnapshotPolicy _snapshots = new();
    private readonly CoordinatorServices _services;
    private readonly Scheduler _scheduler;
    private readonly SweepSizes _sizes;
    private readonly Overview _overview;
    private readonly Janitor _janitor;
    private readonly Announcer _announcer;
    private readonly IActorRef _aggregators;
    private bool _logHasDeleted;

    public CoordinatorActor(IActorRef aggregators, CoordinatorServices services)
    {
        var self = Self;
        _aggregators = aggregators;
        _services = services;
        _scheduler = new Scheduler(_register.Active, (worker, message) => worker.Actor.Tell(message, self));
        _sizes = new SweepSizes(services.Rows);
        _overview = new Overview(_register, _scheduler, _sizes, services.Load, NodeId);
        _janitor = new Janitor(services.Rows, services.Events);
        _announcer = new Announcer(services.Upkeep.Notify, services.Events);

        Recover<SweepEvent>(e => Apply(e));
        Recover<SnapshotOffer>(Restore);
        Recover<RecoveryCompleted>(_ => OnRecovered());

        Command<SweepRequest>(Decide);
        Command<Query>(OnQuery);
        Command<Measured>(measured => Sender.Tell(_overview.Answer(measured.Query, Now)));
        Command<NodeReport>(report => Then(() => OnReport(report)));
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

    private static string NodeId => Shards.NodeId(Cluster.Get(Context.System).SelfUniqueAddress);

    protected override void PostStop()
    {
        _announcer.Stop();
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
            _janitor.OnDeleted(Now);
            _logHasDeleted = true;
        }

        return _register.Apply(e);
    }

    private void Plan(SweepLedger ledger) => _scheduler.Replace(_register.Plan(ledger, LastSequenceNr));

    /// <param name="sweep">Its id.</param>
    /// <param name="e">What has happened.</param>
    /// <param name="then">Is called once the event is stored, unless another has deleted the sweep by then.</param>
    private void Record(string sweep, SweepEvent e, Action? then = null)
    {
        e.Sweep = sweep;
        e.UnixMilliseconds = Now.ToUnixTimeMilliseconds();
        e.SecondsRun = _register.LedgerOf(sweep)?.SecondsRun(Now) ?? 0;

        void Stored(SweepEvent stored) => Then(() => OnStored(stored, then));

        // Nothing is decided from a summary, a result or progress until it is stored, so many can share a commit while work goes on.
        // A round is planned within a summary's callback, where Persist must not be used: Akka would miscount the
        // writes that hold commands back, and later hold them back for good.
        if (e.KindCase is Kind.ModelSummarised or Kind.SeriesPublished or Kind.RoundPlanned or Kind.ProgressMade)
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
            _janitor.OnNodeJoined(Now);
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
            ReviewEndedSweeps();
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

            // A sweep that has nothing to show yet runs on until it has.
            var ledger = work.Ledger;
            if (ledger.IsSampling && ledger.Deadline <= Now && ledger.HasAnySummary)
            {
                Record(work.Id, new SweepEvent { TimeRanOut = new TimeRanOut() }, () =>
                {
                    Plan(ledger);
                    _scheduler.RecallHalted();
                });
            }
        }
    }

    private void ReviewEndedSweeps()
    {
        _janitor.Review(_register.Generations, Now);
        foreach (var (id, record) in _announcer.Review(_register.Unannounced, Now))
        {
            Record(id, new SweepEvent { EndAnnounced = record });
        }

        if (_services.Upkeep.Retention is not { } retention)
        {
            return;
        }

        var oldestKept = Now - retention;
        var expired = _register.Ledgers.Where(ledger => ledger.Ended < oldestKept && !ledger.AwaitsAnnouncement);
        foreach (var ledger in expired.Take(MostExpiredAtOnce))
        {
            var text =
                $"Sweep {ledger.Id} was deleted: it ended more than {Wording.Duration(retention.TotalSeconds)} ago.";
            Record(
                ledger.Id,
                new SweepEvent { Deleted = new SweepDeleted { Generation = ledger.Spec.Generation } },
                () => Tell(new SweepNews(EventKind.SweepDeleted, ledger.Id, text))
            );
        }
    }

    private void OnSummarised(ModelSummarised summary)
    {
        if (!_register.Active.TryGetValue(summary.Model.Sweep, out var work))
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
        Record(work.Id, new SweepEvent { ModelSummarised = summary }, () =>
        {
            if (work.Ledger.AwaitsDecision(summary.Model.Series))
            {
                work.Undecided.Add(summary.Model.Series);
            }
        });
    }

    private void OnLacking(DrawsLacking lacking)
    {
        if (!_register.Active.TryGetValue(lacking.Model.Sweep, out var work))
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
        if (!_register.Active.TryGetValue(answer.Sweep, out var work) || work.Plan != answer.Plan)
        {
            return;
        }

        var wasAwaited = work.Assembling.Remove(answer.Outcome.Series);
        if (wasAwaited)
        {
            Record(work.Id, new SweepEvent { SeriesPublished = answer.Outcome }, () =>
            {
                foreach (var request in work.Ledger.SpentDraws(answer.Outcome.Series))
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
            Tell(news);
        }

        while (_scheduler.Abandoned.TryDequeue(out var abandoned))
        {
            Record(SweepKey.Parse(abandoned.Chain.Model.Sweep).Id, new SweepEvent { ChainAbandoned = abandoned });
        }

        _scheduler.Assign(Now);
        foreach (var work in _register.Active.Values)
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
            Record(work.Id, new SweepEvent { RoundPlanned = round }, () =>
                _register.All[work.Id].BeginRound(round.Series)
            );
        }

        foreach (var request in work.DueResults(Math.Max(1, _scheduler.Threads), Now))
        {
            _aggregators.Tell(request);
        }
    }

    private sealed record Measured(Query Query) : INoSerializationVerificationNeeded;

    private sealed record Review : INoSerializationVerificationNeeded;
}
