using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Sweeps;

/// <summary>Runs a sampler through its schedule, and gathers what follows burn-in into batches.</summary>
/// <param name="sampler">At any iteration.</param>
/// <param name="schedule">Of the present round.</param>
internal sealed class Chain(IChainSampler sampler, Schedule schedule)
{
    /// <summary>A batch is full at about this size, which most short chains never reach and a network carries in milliseconds.</summary>
    public const int BatchBytes = 2_500_000;

    private readonly List<int> _partitions = [];
    private readonly List<Draw> _draws = [];

    private int _from = Math.Max(sampler.Iteration, schedule.BurnIn);
    private int _lastRun = -1;
    private int _drawBytes;
    private int _traceStride = 1;

    public IChainSampler Sampler => sampler;

    /// <summary>The log posterior at up to 128 evenly spaced iterations so far, for those who watch.</summary>
    public List<(int Iteration, double LogPosterior)> Trace { get; } = [];

    public bool Finished => sampler.Iteration >= schedule.Iterations;

    public bool BatchIsFull => _drawBytes + (sizeof(int) * _partitions.Count) >= BatchBytes;

    /// <summary>Does up to this many iterations: fewer if the chain finishes or its batch fills.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Advance(int iterations)
    {
        for (var i = 0; i < iterations && !Finished && !BatchIsFull; i++)
        {
            sampler.Advance();
            if (sampler.Iteration % _traceStride == 0)
            {
                Note();
            }

            if (sampler.Iteration > schedule.BurnIn)
            {
                Record();
            }
        }
    }

    /// <summary>Everything recorded since the last batch, or null if there is nothing.</summary>
    public DrawBatch? TakeBatch()
    {
        if (sampler.Iteration <= _from)
        {
            return null;
        }

        var batch = new DrawBatch(_from, sampler.Iteration, [.. _partitions], [.. _draws]);
        _partitions.Clear();
        _draws.Clear();
        _from = sampler.Iteration;
        _lastRun = -1;
        _drawBytes = 0;
        return batch;
    }

    private void Note()
    {
        Trace.Add((sampler.Iteration, sampler.LogPosterior));
        if (Trace.Count > 128)
        {
            _traceStride *= 2;
            Trace.RemoveAll(point => point.Iteration % _traceStride != 0);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Record()
    {
        if (!schedule.TalliesKeptOnly)
        {
            Tally(sampler.Cuts);
        }

        if (schedule.Keeps(sampler.Iteration - 1))
        {
            var draw = sampler.CurrentDraw();
            _draws.Add(draw);
            _drawBytes += 24 + (4 * (draw.Parameters.Length + draw.Cuts.Length));
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Tally(ReadOnlySpan<int> cuts)
    {
        if (_lastRun >= 0 && cuts.SequenceEqual(CollectionsMarshal.AsSpan(_partitions)[(_lastRun + 2)..]))
        {
            _partitions[_lastRun]++;
        }
        else
        {
            _lastRun = _partitions.Count;
            _partitions.Add(1);
            _partitions.Add(cuts.Length);
            _partitions.AddRange(cuts);
        }
    }
}
