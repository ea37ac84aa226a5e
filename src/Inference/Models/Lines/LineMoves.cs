using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>The moves of a segment's lines that hold the background still. <see cref="LineTrial"/> has their ratio.</summary>
internal sealed class LineMoves
{
    private const int MostLinesABlock = 6;

    // A faint line is born in this share of passes, and one dies in the rest. Deaths are free when there is no line.
    private const double BirthShare = 0.2;

    // A stronger line from the prior is never where the samples want it, so its likelihood is not worth computing.
    private const double StrongestFaint = 25;

    private static readonly double[] s_shares = [1, 1, 0.5, 0.1];

    private readonly LinedSamples _samples;
    private readonly LineTrial _trial;
    private readonly LineRedraw _redraw;

    public LineMoves(LinedSamples samples)
    {
        _samples = samples;
        _trial = new LineTrial(samples);
        _redraw = new LineRedraw(samples, _trial);
    }

    /// <summary>True if any line changed. The segment then needs <see cref="SegmentState.Refresh"/>.</summary>
    /// <param name="segment">Its background stays as it is.</param>
    /// <param name="stepsAll">Also moves every line's numbers, which not every pass needs.</param>
    /// <param name="random">The chain's.</param>
    /// <param name="moves">Likewise.</param>
    [MethodImpl(Lanes.Hot)]
    public bool Update(SegmentState segment, bool stepsAll, RandomStream random, MoveTally moves)
    {
        _trial.Begin(segment);
        var changed = false;
        var size = 1 + random.Below(MostLinesABlock);
        for (var first = 0; stepsAll && first < segment.Lines.Count; first += size)
        {
            var block = first..Math.Min(first + size, segment.Lines.Count);
            changed |= moves.Record(Move.Lines, Step(segment, block, random));
        }

        if (!LongSegments.HasTurn(segment.Extent.Length, random))
        {
            return changed;
        }

        if (random.Uniform() < BirthShare)
        {
            changed |= moves.Record(Move.FaintLine, AddFaint(segment, random));
        }
        else if (segment.Lines.Count > 0)
        {
            changed |= moves.Record(Move.FaintLine, RemoveFaint(segment, random));
        }

        return changed | _redraw.Sweep(segment, random, moves);
    }

    private static double LogDeathOverBirth(int linesWithIt) => Math.Log((1 - BirthShare) / (linesWithIt * BirthShare));

    private static bool IsFaint(Sinusoid line, SegmentState segment) =>
        line.Strength(segment.Extent.Length, segment.Noise.LogPsd(line.Frequency)) < StrongestFaint;

    [MethodImpl(Lanes.Hot)]
    private bool Step(SegmentState segment, Range block, RandomStream random)
    {
        var share = s_shares[random.Below(s_shares.Length)];
        _trial.Lines.CopyFrom(segment.Lines.All);
        var current = segment.Lines.All[block];
        var proposed = _trial.Lines.All[block];

        double logProposalRatio = 0;
        _trial.Weigh(_trial.Residual);
        for (var i = 0; i < current.Length; i++)
        {
            var forth = _trial.Aim(current[i], share);
            proposed[i] = forth.Draw(random);
            logProposalRatio -= forth.LogDensity(proposed[i]);
        }

        if (!_trial.IsAllowed)
        {
            return false;
        }

        var residual = _trial.StartResidual();
        for (var i = 0; i < current.Length; i++)
        {
            current[i].AddTo(residual, 1);
            proposed[i].AddTo(residual, -1);
        }

        _trial.Weigh(residual);
        for (var i = 0; i < current.Length; i++)
        {
            logProposalRatio += _trial.Aim(proposed[i], share).LogDensity(current[i]);
        }

        return _trial.Decide(logProposalRatio, random);
    }

    private bool AddFaint(SegmentState segment, RandomStream random)
    {
        var n = segment.Extent.Length;
        var line = _samples.Prior.Draw(n, random);
        _trial.Lines.CopyFrom(segment.Lines.All);
        if (!IsFaint(line, segment) || !_trial.Lines.TryAdd(line) || !_trial.IsAllowed)
        {
            return false;
        }

        line.AddTo(_trial.StartResidual(), -1);
        return _trial.Decide(LogDeathOverBirth(_trial.Lines.Count) - _samples.Prior.LogDensityOfOne(line, n), random);
    }

    private bool RemoveFaint(SegmentState segment, RandomStream random)
    {
        var index = random.Below(segment.Lines.Count);
        var line = segment.Lines.All[index];
        if (!IsFaint(line, segment))
        {
            return false;
        }

        _trial.Lines.CopyFrom(segment.Lines.All);
        _trial.Lines.RemoveAt(index);
        line.AddTo(_trial.StartResidual(), 1);
        var logOfBirth = _samples.Prior.LogDensityOfOne(line, segment.Extent.Length);
        return _trial.Decide(logOfBirth - LogDeathOverBirth(segment.Lines.Count), random);
    }
}
