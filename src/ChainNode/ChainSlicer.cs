using System.Diagnostics;
using Akka.Actor;
using SdeCluster.Inference.Models;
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
internal sealed class ChainSlicer(ModelSet models, ChainKey key, int iterations, Checkpoint? saved)
{
    private const int MostStepsBetweenClockReads = 256;

    private static readonly TimeSpan s_shortestBetweenClockReads = TimeSpan.FromMilliseconds(1);

    private readonly Schedule _schedule = Schedule.Of(models.Problem.Settings, iterations);
    private Chain? _chain;
    private int _stepsBetweenClockReads = 1;

    public Slice Advance(TimeSpan duration, bool checkpoint)
    {
        var model = models[key.Model.Id];
        _chain ??= new Chain(model.CreateSampler(key.Replicate, saved?.Unpack()), _schedule);
        RunFor(_chain, duration);

        var saves = checkpoint || _chain.Finished;
        var batch = saves || _chain.BatchIsFull ? _chain.TakeBatch() : null;
        var sampler = _chain.Sampler;
        return new Slice(
            sampler.Iteration,
            _chain.Finished,
            batch?.Pack(key, _schedule, Rounds.ChainsAt(models.Problem.Settings, iterations), model.SamplerVersion),
            saves ? sampler.Save().Pack(model.SamplerVersion) : null,
            sampler.Moves.Counts,
            [.. _chain.Trace.Where(point => float.IsFinite((float)point.LogPosterior))]
        );
    }

    // Quick iterations are taken several at a time, so that reading the clock costs little.
    private void RunFor(Chain chain, TimeSpan duration)
    {
        var clock = Stopwatch.StartNew();
        var elapsed = TimeSpan.Zero;
        while (elapsed < duration && !chain.Finished && !chain.BatchIsFull)
        {
            chain.Advance(_stepsBetweenClockReads);
            var wasQuick = clock.Elapsed - elapsed < s_shortestBetweenClockReads;
            _stepsBetweenClockReads = wasQuick ? Math.Min(2 * _stepsBetweenClockReads, MostStepsBetweenClockReads) : 1;
            elapsed = clock.Elapsed;
        }
    }
}
