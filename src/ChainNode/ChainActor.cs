using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Persistence;
using SdeCluster.Inference.Models;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;
using SdeCluster.Storage;
using Outcome = SdeCluster.Protocol.ChainEnded.Types.Outcome;

namespace SdeCluster.ChainNode;

/// <summary>
/// Runs one chain from its last checkpoint, and streams its draws to the aggregator. A checkpoint is saved only when
/// the draws before it are stored, so any checkpoint is safe to resume from, even one that a stale node wrote.
/// </summary>
internal sealed class ChainActor : StoredActor, IWithTimers
{
    /// <summary>The most batches that may wait for acknowledgement.</summary>
    public const int Window = 2;

    private static readonly TimeSpan s_longestSlice = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan s_resendAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan s_stopWithin = TimeSpan.FromSeconds(6);

    private readonly NodeServices _services;
    private readonly IActorRef _aggregators;
    private readonly TimeSpan _checkpointInterval;
    private readonly Queue<DrawsMade> _unacknowledged = [];
    private readonly Stopwatch _sinceCheckpoint = Stopwatch.StartNew();
    private readonly Stopwatch _sinceAcknowledged = new();
    private IActorRef _node = Nobody.Instance;

    private ChainProgress? _progress;
    private Loaded? _loaded;
    private ChainSlicer? _slicer;
    private Checkpoint? _saved;
    private Checkpoint? _unsaved;
    private Checkpoint? _saving;
    private bool _computing;
    private bool _stopping;
    private bool _ended;

    public ChainActor(string id, NodeServices services, IActorRef aggregators, TimeSpan checkpointInterval)
    {
        PersistenceId = ChainKey.PersistenceId(id);
        _services = services;
        _aggregators = aggregators;
        _checkpointInterval = checkpointInterval;

        // A chain has no events, so its recovery need not ask the database for any.
        JournalPluginId = "akka.persistence.journal.inmem";
        Recover<SnapshotOffer>(offer => _saved = (Checkpoint)offer.Snapshot);
        Command<RunChain>(Start);
        Command<StopChain>(Stop);
        Command<Loaded>(OnLoaded);
        Command<Sliced>(sliced => OnSlice(sliced.Slicer, sliced.Slice));
        Command<DrawsStored>(OnStored);
        Command<SaveSnapshotSuccess>(_ => OnSaved());
        Command<SaveSnapshotFailure>(failure => OnSaveFailed(failure.Cause));
        Command<Status.Failure>(failure => OnFailed(failure.Cause));
        Command<Timer>(timer => OnTimer(timer));
    }

    private enum Timer
    {
        Retry,
        GiveUpStopping,
    }

    public override string PersistenceId { get; }

    public ITimerScheduler Timers { get; set; } = null!;

    private void Start(RunChain run)
    {
        if (_progress is not null)
        {
            return;
        }

        _node = Sender;

        if (run.IgnoreCheckpoint)
        {
            _saved = null;
        }

        var from = _saved?.Iteration ?? 0;
        _progress = new ChainProgress
        {
            Chain = run.Chain,
            Iterations = run.Iterations,
            Iteration = from,
            StartedFrom = from,
            Checkpointed = from,
        };
        _node.Tell(_progress.Clone());
        if (from >= run.Iterations)
        {
            End(Outcome.Finished);
            return;
        }

        Timers.StartPeriodicTimer(Timer.Retry, Timer.Retry, s_resendAfter / 2);
        Load(run).PipeTo(Self);
    }

    private async Task<Loaded> Load(RunChain run)
    {
        var model = run.Chain.Model;
        var loaded = await _services.Problems.Get(model).ConfigureAwait(false);
        return new Loaded(loaded.Models);
    }

    private void Stop(StopChain stop)
    {
        if (_progress is null)
        {
            _node = Sender;
            _progress = new ChainProgress { Chain = stop.Chain };
        }

        if (_slicer is null || stop.SkipCheckpoint)
        {
            End(Outcome.Stopped);
        }
        else if (!_stopping)
        {
            _stopping = true;
            Timers.StartSingleTimer(Timer.GiveUpStopping, Timer.GiveUpStopping, s_stopWithin);
            Continue();
        }
    }

    // A finished chain never comes here, so it is kept whichever sampler made it, until it is extended.
    private void OnLoaded(Loaded loaded)
    {
        _loaded = loaded;
        var model = loaded.Models[_progress!.Chain.Model.Id];
        if (_saved is not null && _saved.MadeBy() != model.SamplerVersion)
        {
            _progress.SamplerChanged = true;
            StartAgain();
        }
        else
        {
            Begin();
        }
    }

    private void StartAgain()
    {
        _unacknowledged.Clear();
        _saved = null;
        _unsaved = null;
        _progress!.Iteration = 0;
        _progress.StartedFrom = 0;
        _progress.Checkpointed = 0;
        Begin();
    }

    private void Begin()
    {
        _slicer = new ChainSlicer(_loaded!.Models, _progress!.Chain, _progress.Iterations, _saved);
        _computing = false;
        Continue();
    }

    private void OnSlice(ChainSlicer slicer, Slice slice)
    {
        if (slicer != _slicer || _ended)
        {
            return;
        }

        _computing = false;
        if (slice.Batch is { } batch)
        {
            if (_unacknowledged.Count == 0)
            {
                _sinceAcknowledged.Restart();
            }

            _unacknowledged.Enqueue(batch);
            _aggregators.Tell(batch);
        }

        _unsaved = slice.Checkpoint ?? _unsaved;
        _progress!.Iteration = slice.Iteration;
        _progress.Moves.Clear();
        _progress.Moves.AddRange(slice.Moves);
        _progress.Trace.Clear();
        _progress.Trace.AddRange(slice.Trace.Select(point => (float)point.LogPosterior));
        _progress.TraceIterations.Clear();
        _progress.TraceIterations.AddRange(slice.Trace.Select(point => point.Iteration));
        _node.Tell(_progress.Clone());
        Continue();
    }

    private void OnStored(DrawsStored stored)
    {
        if (_unacknowledged.TryPeek(out var oldest) && stored.Received < oldest.From)
        {
            // The aggregator lacks draws that were once stored, as after a database restore. They can be made again.
            StartAgain();
            return;
        }

        while (_unacknowledged.TryPeek(out oldest) && oldest.To <= stored.Received)
        {
            _unacknowledged.Dequeue();
            _sinceAcknowledged.Restart();
        }

        Continue();
    }

    private void OnSaved()
    {
        _saved = _saving;
        _saving = null;
        _progress!.Checkpointed = _saved!.Iteration;
        _progress.CheckpointUnixMilliseconds = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        Continue();
    }

    // The save is tried again, unless a later checkpoint is already waiting.
    private void OnSaveFailed(Exception cause)
    {
        Report(cause);
        _unsaved ??= _saving;
        _saving = null;
    }

    // A database that is away is not the chain's fault.
    private void OnFailed(Exception error)
    {
        var cause = error is AggregateException { InnerException: { } inner } ? inner : error;
        var outcome = cause is StorageException ? Outcome.Stopped : Outcome.Failed;
        End(outcome, _services.Describe(cause));
    }

    private void OnTimer(Timer timer)
    {
        if (timer == Timer.GiveUpStopping)
        {
            End(Outcome.Stopped);
            return;
        }

        if (_sinceAcknowledged.Elapsed > s_resendAfter)
        {
            _sinceAcknowledged.Restart();
            foreach (var batch in _unacknowledged)
            {
                _aggregators.Tell(batch);
            }
        }

        Continue();
    }

    // Does whatever the present state allows: save, end, or compute.
    private void Continue()
    {
        if (_slicer is not { } slicer || _progress is not { } progress || _ended)
        {
            return;
        }

        SaveIfSafe();
        if (_computing)
        {
            return;
        }

        var finished = progress.Iteration >= progress.Iterations;
        var pending = _unsaved ?? _saving;
        var captured = progress.Iteration == (pending?.Iteration ?? progress.Checkpointed);
        if ((finished || _stopping) && captured)
        {
            if (pending is null)
            {
                End(finished ? Outcome.Finished : Outcome.Stopped);
            }
        }
        else if (_stopping || _unacknowledged.Count < Window)
        {
            ComputeSlice(slicer);
        }
    }

    private void SaveIfSafe()
    {
        if (_unsaved is not { } checkpoint || _saving is not null)
        {
            return;
        }

        var awaitsDraws = _unacknowledged.TryPeek(out var oldest) && oldest.From < checkpoint.Iteration;
        if (!awaitsDraws)
        {
            // A chain has no events, so every snapshot has sequence number 0 and overwrites the last.
            _saving = checkpoint;
            _unsaved = null;
            SaveSnapshot(checkpoint);
        }
    }

    // A chain that is stopping takes a slice of no length, only for its checkpoint.
    private void ComputeSlice(ChainSlicer slicer)
    {
        var checkpointDue = _stopping || (_unsaved is null && _sinceCheckpoint.Elapsed >= _checkpointInterval);
        if (checkpointDue)
        {
            _sinceCheckpoint.Restart();
        }

        var usual = _checkpointInterval < s_longestSlice ? _checkpointInterval : s_longestSlice;
        var duration = _stopping ? TimeSpan.Zero : usual;
        _computing = true;
        _services.Compute.Run(() => new Sliced(slicer, slicer.Advance(duration, checkpointDue))).PipeTo(Self);
    }

    private void End(Outcome outcome, string error = "")
    {
        if (!_ended)
        {
            _ended = true;
            Context.Parent.Tell(new Passivate(PoisonPill.Instance));
            _node.Tell(
                new ChainEnded
                {
                    Progress = _progress!.Clone(),
                    Outcome = outcome,
                    Error = error,
                }
            );
        }
    }

    private sealed record Loaded(ModelSet Models) : INoSerializationVerificationNeeded;

    // It names its slicer, so that a slice from before the chain started again can be dropped.
    private sealed record Sliced(ChainSlicer Slicer, Slice Slice) : INoSerializationVerificationNeeded;
}
