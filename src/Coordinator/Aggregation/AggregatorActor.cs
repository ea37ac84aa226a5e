using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Persistence;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Aggregation;

/// <summary>Stores the draws of one model's chains, each once, and computes the model's evidence, diagnostics and scores.</summary>
internal sealed class AggregatorActor : StoredActor
{
    private const int EventsBetweenSnapshots = 128;
    private const int BytesBetweenSnapshots = 32 << 20;

    private readonly NodeServices _services;
    private readonly SortedDictionary<int, StoredChain> _chains = [];
    private ModelSummarised? _storedSummary;
    private ModelSummarised? _answer;
    private Action? _afterSnapshot;
    private bool _replacesSnapshot;
    private long? _snapshotAt;
    private long _eventBytes;
    private int _completeAt;
    private bool _busy;

    public AggregatorActor(string id, NodeServices services)
    {
        PersistenceId = ModelKey.PersistenceId(id);
        _services = services;
        Recover<DrawsMade>(Apply);
        Recover<ModelSummarised>(_ => { });
        Recover<SnapshotOffer>(Restore);

        // The records must not change while they are summarised, nor be acknowledged while they are saved.
        Command<object>(message => _busy && message is (DrawsMade or SummariseModel or DropDraws), _ => Stash.Stash());
        Command<DrawsMade>(OnDraws);
        Command<SamplerChecked>(OnSamplerChecked);
        Command<SummariseModel>(Summarise);
        Command<ModelSummarised>(OnComputed);
        Command<DropDraws>(Drop);
        Command<SaveSnapshotSuccess>(saved => OnSaved(saved.Metadata));
        Command<DeleteMessagesSuccess>(_ => Finish(_afterSnapshot));
        Command<DeleteSnapshotsSuccess>(_ => { });
        Command<SaveSnapshotFailure>(failure => Restart(failure.Cause));
        Command<DeleteMessagesFailure>(failure => Restart(failure.Cause));
        Command<Status.Failure>(failure => Restart(failure.Cause));
    }

    public override string PersistenceId { get; }

    private static Schedule ScheduleOf(DrawsMade made) => new(made.To, made.BurnIn, made.Stride);

    private static (string Summary, string Score) SummariseAndScore(
        LoadedProblem loaded,
        SummariseModel request,
        List<ChainRecord> chains
    )
    {
        var problem = loaded.Problem;
        var posterior = new ModelPosterior(loaded.Models, request.Model.Id, request.Iterations, chains);
        var summary = posterior.Summarise();
        var score = loaded.Case is { } truth ? Json.Write(ReplicateResult.Score(problem, truth, posterior)) : "";
        return (Json.Write(summary), score);
    }

    private void Restore(SnapshotOffer offer)
    {
        var snapshot = (ModelDraws)offer.Snapshot;
        _storedSummary = snapshot.Summary;
        _answer = snapshot.Summary;
        _completeAt = snapshot.Iterations;
        _snapshotAt = offer.Metadata.SequenceNr;
        foreach (var replicate in snapshot.Replicates)
        {
            _chains[replicate.Replicate_] = new StoredChain(replicate.MadeBy(), replicate.Unpack());
        }
    }

    // An empty record stands in for one that another sampler made, so that two samplers' chains are never joined.
    private ChainRecord RecordOf(DrawsMade made) =>
        _chains.TryGetValue(made.Chain.Replicate, out var held) && held.SamplerVersion == made.MadeBy()
            ? held.Record
            : new ChainRecord(ScheduleOf(made));

    private bool HoldsAnotherSamplers(DrawsMade made) =>
        _chains.TryGetValue(made.Chain.Replicate, out var held) && held.SamplerVersion != made.MadeBy();

    private bool HasAll(int replicate, int iterations) =>
        _chains.TryGetValue(replicate, out var held) && held.Record.Received >= iterations;

    // One event both discards another sampler's draws and stores the first of this one's, so no crash can part the two.
    private void Apply(DrawsMade made)
    {
        if (HoldsAnotherSamplers(made))
        {
            _storedSummary = null;
            _answer = null;
        }

        var record = RecordOf(made);
        record.Append(made.Unpack(), ScheduleOf(made));
        _chains[made.Chain.Replicate] = new StoredChain(made.MadeBy(), record);
        _eventBytes += made.Draws.Parameters.Length + (sizeof(int) * made.Partitions.Count);
    }

    private void OnDraws(DrawsMade made)
    {
        if (HoldsAnotherSamplers(made))
        {
            _busy = true;
            CheckSampler(made).PipeTo(Self, Sender);
        }
        else
        {
            Store(made);
        }
    }

    // Only the sampler that this build runs may replace a chain. A late batch of the one before must not undo that.
    private async Task<SamplerChecked> CheckSampler(DrawsMade made)
    {
        var model = made.Chain.Model;
        var loaded = await _services.Problems.Get(model).ConfigureAwait(false);
        return new SamplerChecked(made, made.MadeBy() == loaded.Models[model.Id].SamplerVersion);
    }

    private void OnSamplerChecked(SamplerChecked check)
    {
        Finish(then: null);
        if (check.IsCurrent)
        {
            Store(check.Batch);
        }
    }

    private void Store(DrawsMade made)
    {
        var chain = Sender;
        void Acknowledge() => chain.Tell(new DrawsStored { Received = RecordOf(made).Awaited(ScheduleOf(made)) });

        if (!RecordOf(made).Wants(made.From, made.To, ScheduleOf(made)))
        {
            Acknowledge();
        }
        else if (CompletesModel(made))
        {
            // The model's last batch goes straight into the snapshot that would replace it.
            Apply(made);
            foreach (var held in _chains.Values)
            {
                held.Record.Thin(ScheduleOf(made));
            }

            _completeAt = made.Iterations;
            SaveForGood(_storedSummary, Acknowledge);
        }
        else
        {
            Persist(made, stored =>
            {
                Apply(stored);
                Acknowledge();
                SnapshotIfDue();
            });
        }
    }

    private bool CompletesModel(DrawsMade made)
    {
        var others = Enumerable.Range(0, made.Replicates).Where(replicate => replicate != made.Chain.Replicate);
        return made.To == made.Iterations && others.All(replicate => HasAll(replicate, made.Iterations));
    }

    private void SnapshotIfDue()
    {
        var events = LastSequenceNr - (_snapshotAt ?? 0);
        if (events >= EventsBetweenSnapshots || _eventBytes >= BytesBetweenSnapshots)
        {
            Snapshot(then: null);
        }
    }

    private void Summarise(SummariseModel request)
    {
        // The chains have run on since this was asked, so nobody waits for the answer, and its draws may be gone.
        if (_chains.Values.Any(chain => chain.Record.Received > request.Iterations))
        {
            return;
        }

        var lacking = request.Replicates.Where(replicate => !HasAll(replicate, request.Iterations)).ToList();
        if (
            _answer is { Error: "" }
            && _answer.Iterations == request.Iterations
            && _answer.Replicates.Equals(request.Replicates)
        )
        {
            Answer(Sender, _answer);
        }
        else if (lacking.Count > 0)
        {
            Sender.Tell(new DrawsLacking { Model = request.Model, Replicates = { lacking } });
        }
        else
        {
            _busy = true;
            Compute(request, [.. request.Replicates.Select(replicate => _chains[replicate].Record)])
                .PipeTo(Self, Sender);
        }
    }

    private async Task<ModelSummarised> Compute(SummariseModel request, List<ChainRecord> chains)
    {
        var summary = new ModelSummarised
        {
            Model = request.Model,
            Iterations = request.Iterations,
            Replicates = { request.Replicates },
        };
        try
        {
            var loaded = await _services.Problems.Get(request.Model).ConfigureAwait(false);
            summary.DropsDraws =
                loaded.Case is { KeepsDraws: false } && !StudyDesign.NeedsDrawsUntilAssembled(loaded.Problem.Settings);
            (summary.SummaryJson, summary.ScoreJson) = await _services
                .Compute.Run(() => SummariseAndScore(loaded, request, chains))
                .ConfigureAwait(false);
        }
        catch (Exception error) when (error is not StorageException)
        {
            summary.Error = _services.Describe(error);
        }

        return summary;
    }

    // The result is built from the snapshot, so that must hold the summarised draws, or say which they are, before the coordinator hears.
    private void OnComputed(ModelSummarised summary)
    {
        // A study keeps scores, and the draws of its first replicates only. If it is extended, its chains make their draws again.
        if (summary.DropsDraws)
        {
            _chains.Clear();
        }

        var coordinator = Sender;
        var snapshotHoldsJustTheseDraws =
            _snapshotAt == LastSequenceNr && _storedSummary is null && summary.Replicates.Count == _chains.Count;
        if (snapshotHoldsJustTheseDraws)
        {
            Finish(() => Answer(coordinator, summary));
        }
        else
        {
            SaveForGood(summary, () => Answer(coordinator, summary));
        }
    }

    private void Answer(IActorRef coordinator, ModelSummarised summary)
    {
        _answer = summary;
        coordinator.Tell(summary);
        Leave();
    }

    // A request that comes late must not take the draws of an extension.
    private void Drop(DropDraws request)
    {
        if (_chains.Count > 0 && _chains.Values.All(chain => chain.Record.Received == request.Iterations))
        {
            _chains.Clear();
            SaveForGood(summary: null, Leave);
        }
        else
        {
            Leave();
        }
    }

    private static void Leave() => Context.Parent.Tell(new Passivate(PoisonPill.Instance));

    // The journal keeps the last deleted event as a marker, so that must be this small one and not a batch. It also
    // ranks this snapshot above any earlier one that a stale node may yet write.
    private void SaveForGood(ModelSummarised? summary, Action then)
    {
        _storedSummary = summary;
        _answer = null;
        if (LastSequenceNr > 0 || _snapshotAt is not null)
        {
            Persist(new ModelSummarised(), _ => Snapshot(then));
        }
        else
        {
            Snapshot(then);
        }
    }

    private void Snapshot(Action? then)
    {
        _busy = true;
        _afterSnapshot = then;
        _replacesSnapshot = _snapshotAt < LastSequenceNr;
        _snapshotAt = LastSequenceNr;
        _eventBytes = 0;
        SaveSnapshot(
            new ModelDraws
            {
                Summary = _storedSummary,
                Iterations = _completeAt,
                Replicates =
                {
                    _chains.Select(chain => chain.Value.Record.Pack(chain.Key, chain.Value.SamplerVersion)),
                },
            }
        );
    }

    private void OnSaved(SnapshotMetadata saved)
    {
        if (saved.SequenceNr > 0)
        {
            DeleteReplaced(saved, _replacesSnapshot);
        }
        else
        {
            Finish(_afterSnapshot);
        }
    }

    private void Finish(Action? then)
    {
        _busy = false;
        then?.Invoke();
        Stash.UnstashAll();
    }

    // Whoever needs this aggregator asks again, which starts it from what is stored.
    private void Restart(Exception cause)
    {
        Report(cause);
        Context.Stop(Self);
    }

    private sealed record SamplerChecked(DrawsMade Batch, bool IsCurrent) : INoSerializationVerificationNeeded;
}
