using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Persistence;
using SdeCluster.Inference.Draws;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;
using SdeCluster.Protocol.Storage;

namespace SdeCluster.Coordinator.Aggregation;

/// <summary>Stores the draws of one model's chains, each once, and computes the model's evidence, diagnostics and scores.</summary>
internal sealed class AggregatorActor : StoredActor
{
    private const int EventsBetweenSnapshots = 128;

    private readonly NodeServices _services;
    private readonly SortedDictionary<int, ChainRecord> _chains = [];
    private ModelSummarised? _summary;
    private IActorRef? _waitingForSummary;
    private long _snapshotAt;
    private int _snapshotsSaving;
    private bool _hasSnapshot;

    public AggregatorActor(string id, NodeServices services)
    {
        (PersistenceId, _services) = (ModelKey.PersistenceId(id), services);
        Recover<DrawsMade>(Apply);
        Recover<ModelSummarised>(_ => { });
        Recover<SnapshotOffer>(offer =>
        {
            var snapshot = (ModelDraws)offer.Snapshot;
            (_summary, _snapshotAt, _hasSnapshot) = (snapshot.Summary, offer.Metadata.SequenceNr, true);
            foreach (var replicate in snapshot.Replicates)
            {
                _chains[replicate.Replicate_] = replicate.Unpack();
            }
        });

        Command<DrawsMade>(Store);
        Command<SummariseModel>(Summarise);

        // The journal keeps the last deleted event as a marker, so that must be this small one and not a batch.
        Command<ModelSummarised>(summary => Persist(new ModelSummarised(), _ =>
        {
            // A study keeps scores, and the draws of its first replicates only. If it is extended, its chains make their draws again.
            if (summary.DropsDraws)
            {
                _chains.Clear();
            }

            _summary = summary;
            Snapshot();
        }));
        Command<SaveSnapshotSuccess>(OnSaved);
        Command<DeleteMessagesSuccess>(_ => AnswerWhenStored());
        Command<DeleteSnapshotsSuccess>(_ => { });
        Command<SaveSnapshotFailure>(failure => Restart(failure.Cause));
        Command<DeleteMessagesFailure>(failure => Restart(failure.Cause));
        Command<Status.Failure>(failure => Restart(failure.Cause));
    }

    public override string PersistenceId { get; }

    private static Schedule ScheduleOf(DrawsMade made) => new(made.To, made.BurnIn, made.Stride);

    private ChainRecord RecordOf(DrawsMade made) =>
        _chains.GetValueOrDefault(made.Chain.Replicate) ?? (_chains[made.Chain.Replicate] = new(ScheduleOf(made)));

    private void Apply(DrawsMade made) => RecordOf(made).Append(made.Unpack(), ScheduleOf(made));

    private void Store(DrawsMade made)
    {
        var record = RecordOf(made);
        if (!record.Wants(made.From, made.To))
        {
            Sender.Tell(new DrawsStored { Received = record.Received });
        }
        else if (_waitingForSummary is null)
        {
            // While a summary reads the records they must not change. The chain will send this batch again.
            Persist(made, stored =>
            {
                Apply(stored);
                Sender.Tell(new DrawsStored { Received = record.Received });
                if (LastSequenceNr - _snapshotAt >= EventsBetweenSnapshots)
                {
                    Snapshot();
                }
            });
        }
    }

    private void Summarise(SummariseModel request)
    {
        var lacking = request.Replicates.Where(replicate => !(_chains.GetValueOrDefault(replicate)?.Received >= request.Iterations)).ToList();
        if (_waitingForSummary is not null)
        {
            _waitingForSummary = Sender;
        }
        else if (_summary is { Error: "" } && _summary.Iterations == request.Iterations && _summary.Replicates.Equals(request.Replicates))
        {
            _waitingForSummary = Sender;
            AnswerWhenStored();
        }
        else if (lacking.Count > 0)
        {
            Sender.Tell(new DrawsLacking { Model = request.Model, Replicates = { lacking } });
        }
        else
        {
            (_waitingForSummary, _summary) = (Sender, null);
            Compute(request, [.. request.Replicates.Select(replicate => _chains[replicate])]).PipeTo(Self);
        }
    }

    private async Task<ModelSummarised> Compute(SummariseModel request, List<ChainRecord> chains)
    {
        var summary = new ModelSummarised { Model = request.Model, Iterations = request.Iterations, Replicates = { request.Replicates } };
        try
        {
            var analysis = await _services.Analyses.Get(request.Model.Sweep, request.Model.Series, request.Iterations).ConfigureAwait(false);
            summary.DropsDraws = analysis.Case?.Replicate > 1;
            (summary.SummaryJson, summary.ScoreJson) = await _services.Compute.Run(() =>
            {
                var posterior = new ModelPosterior(analysis, request.Model.Id, chains);
                return (Json.Write(posterior.Summarise()), analysis.Case is { } truth ? Json.Write(ReplicateResult.Score(analysis, truth, posterior)) : "");
            }).ConfigureAwait(false);
        }
        catch (Exception error) when (error is not StorageException)
        {
            summary.Error = $"{error.GetType().Name}: {error.Message}";
        }

        return summary;
    }

    private void Snapshot()
    {
        (_snapshotAt, _snapshotsSaving) = (LastSequenceNr, _snapshotsSaving + 1);
        SaveSnapshot(new ModelDraws { Summary = _summary, Replicates = { _chains.Select(chain => chain.Value.Pack(chain.Key)) } });
    }

    private void OnSaved(SaveSnapshotSuccess saved)
    {
        DeleteReplaced(saved.Metadata, _hasSnapshot);
        (_hasSnapshot, _snapshotsSaving) = (true, _snapshotsSaving - 1);
    }

    // The coordinator reads the draws from the snapshot, so it must not hear of the summary before that is saved.
    private void AnswerWhenStored()
    {
        if (_waitingForSummary is { } coordinator && _summary is not null && _snapshotsSaving == 0)
        {
            _waitingForSummary = null;
            coordinator.Tell(_summary);
            Context.Parent.Tell(new Passivate(PoisonPill.Instance));
        }
    }

    // Whoever needs this aggregator asks again, which starts it from what is stored.
    private void Restart(Exception cause)
    {
        Report(cause);
        Context.Stop(Self);
    }
}
