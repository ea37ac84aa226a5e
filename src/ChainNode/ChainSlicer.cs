using System.Diagnostics;
using Akka.Actor;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;

namespace SdeCluster.ChainNode;

/// <summary>Where a chain stands after a slice. A checkpoint comes with all the draws made before it.</summary>
internal sealed record Slice(
    int Iteration,
    bool Finished,
    DrawsMade? Batch,
    Checkpoint? Checkpoint,
    long[] Moves,
    (int Iteration, double LogPosterior)[] Trace
) : INoSerializationVerificationNeeded;

/// <summary>Advances a chain for a short time at once. Its actor lets one compute thread at a time call it.</summary>
internal sealed class ChainSlicer(Analysis analysis, ChainKey key, Checkpoint? saved)
{
    private Chain? _chain;
    private int _stepsBetweenClockReads = 1;

    public Slice Advance(TimeSpan duration, bool checkpoint)
    {
        var model = analysis.Model(key.Model.Id);
        var chain = _chain ??= new(model.CreateSampler(key.Replicate, saved?.Unpack()), analysis.Schedule);
        var clock = Stopwatch.StartNew();
        for (
            var elapsed = TimeSpan.Zero;
            elapsed < duration && !chain.Finished && !chain.BatchIsFull;
            elapsed = clock.Elapsed
        )
        {
            chain.Advance(_stepsBetweenClockReads);
            _stepsBetweenClockReads =
                (clock.Elapsed - elapsed).TotalMilliseconds < 1 ? Math.Min(2 * _stepsBetweenClockReads, 256) : 1;
        }

        checkpoint |= chain.Finished;
        var batch =
            checkpoint || chain.BatchIsFull
                ? chain.TakeBatch()?.Pack(key, analysis.Schedule, analysis.Settings.Chains, model.SamplerVersion)
                : null;
        var sampler = chain.Sampler;
        return new(
            sampler.Iteration,
            chain.Finished,
            batch,
            checkpoint ? sampler.Save().Pack(model.SamplerVersion) : null,
            sampler.Moves.Counts,
            [.. chain.Trace.Where(point => float.IsFinite((float)point.LogPosterior))]
        );
    }
}
