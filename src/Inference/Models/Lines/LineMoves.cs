using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// The moves of a segment's lines that hold the background still. Each ratio is
/// <code>
///   likelihood(new residual) × prior(new lines) × proposal(back) / (likelihood(residual) × prior(lines) × proposal(forth))
/// </code>
/// </summary>
internal sealed class LineMoves(LinedSamples samples)
{
    private const int LinesABlock = 3;

    // A line is born in this share of iterations, and one dies in the rest. Deaths are free when there is no line.
    private const double BirthShare = 0.2;

    // A stronger line from the prior is never where the samples want it, so its likelihood is not worth computing.
    private const double StrongestFaint = 25;

    // A step goes this share of the way to the best fit. At 1 it is an independent draw about that fit.
    private static readonly double[] s_shares = [1, 1, 0.5, 0.1];

    private readonly LineList _proposed = new();
    private LineSteering? _steering;
    private double[] _residual = [];
    private double[] _trial = [];
    private bool _hasResidual;

    /// <summary>True if any line changed. The segment then needs <see cref="LinedSegment.Refresh"/>.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Update(LinedSegment segment, RandomStream random, MoveTally moves)
    {
        _hasResidual = false;
        var changed = false;
        if (segment.Lines.Count > 0)
        {
            changed |= StepMembers(segment, random, moves);
            ReadOnlySpan<int> any = [random.Below(segment.Lines.Count)];
            changed |= moves.Record(Move.Lines, Step(segment, any, keepsIdentity: false, random));
        }

        var atSpike = random.Below(2) == 0;
        var move = atSpike ? Move.LineAtSpike : Move.FaintLine;
        if (random.Uniform() < BirthShare)
        {
            changed |= moves.Record(move, atSpike ? AddAtSpike(segment, random) : AddFaint(segment, random));
        }
        else if (segment.Lines.Count > 0)
        {
            changed |= moves.Record(move, atSpike ? RemoveAtSpike(segment, random) : RemoveFaint(segment, random));
        }

        return changed;
    }

    private static double LogDeathOverBirth(int linesWithIt) => Math.Log((1 - BirthShare) / (linesWithIt * BirthShare));

    private static bool IsFaint(Sinusoid line, LinedSegment segment) =>
        line.Strength(segment.Extent.Length, segment.Background.LogPsd(line.Frequency)) < StrongestFaint;

    // The lines that stand for candidates move a few at a time. They must still do so afterwards, or the way back would use other blocks.
    private bool StepMembers(LinedSegment segment, RandomStream random, MoveTally moves)
    {
        var catalogue = samples.Catalogue(segment.Extent);
        Span<int> members = stackalloc int[segment.Lines.Count];
        var count = 0;
        for (var i = 0; i < members.Length; i++)
        {
            if (catalogue.Identify(segment.Lines.All[i], segment.Extent.Length) >= 0)
            {
                members[count] = i;
                count++;
            }
        }

        var changed = false;
        for (var first = 0; first < count; first += LinesABlock)
        {
            var block = members[first..Math.Min(first + LinesABlock, count)];
            changed |= moves.Record(Move.Lines, Step(segment, block, keepsIdentity: true, random));
        }

        return changed;
    }

    [MethodImpl(Lanes.Hot)]
    private bool Step(LinedSegment segment, ReadOnlySpan<int> block, bool keepsIdentity, RandomStream random)
    {
        var n = segment.Extent.Length;
        var catalogue = samples.Catalogue(segment.Extent);
        var share = s_shares[random.Below(s_shares.Length)];
        var current = segment.Lines.All;
        _proposed.CopyFrom(current);
        var proposed = _proposed.All;

        double logProposalRatio = 0;
        Weigh(Residual(segment), catalogue);
        foreach (var i in block)
        {
            var forth = Aim(current[i], share, segment);
            proposed[i] = forth.Draw(random);
            logProposalRatio -= forth.LogDensity(proposed[i]);
            if (keepsIdentity && catalogue.Identify(proposed[i], n) != catalogue.Identify(current[i], n))
            {
                return false;
            }
        }

        if (!samples.Prior.Allows(proposed, n))
        {
            return false;
        }

        var trial = StartTrial(segment);
        foreach (var i in block)
        {
            current[i].AddTo(trial, 1);
            proposed[i].AddTo(trial, -1);
        }

        Weigh(trial, catalogue);
        foreach (var i in block)
        {
            logProposalRatio += Aim(proposed[i], share, segment).LogDensity(current[i]);
        }

        return Decide(segment, logProposalRatio, random);
    }

    private void Weigh(ReadOnlySpan<double> residual, LineCatalogue catalogue)
    {
        _steering ??= new LineSteering(samples.Length);
        _steering.Weigh(residual, catalogue.Noise);
    }

    private LineNormal Aim(Sinusoid line, double share, LinedSegment segment) =>
        new(
            _steering!.Towards(line, share),
            line.Deviations(segment.Extent.Length, segment.Background.LogPsd(line.Frequency)),
            Math.Sqrt(share * (2 - share))
        );

    private bool AddFaint(LinedSegment segment, RandomStream random)
    {
        var n = segment.Extent.Length;
        var line = samples.Prior.Draw(n, random);
        _proposed.CopyFrom(segment.Lines.All);
        if (!IsFaint(line, segment) || !_proposed.TryAdd(line) || !samples.Prior.Allows(_proposed.All, n))
        {
            return false;
        }

        line.AddTo(StartTrial(segment), -1);
        return Decide(segment, LogDeathOverBirth(_proposed.Count) - samples.Prior.LogDensityOfOne(line, n), random);
    }

    private bool RemoveFaint(LinedSegment segment, RandomStream random)
    {
        var index = random.Below(segment.Lines.Count);
        var line = segment.Lines.All[index];
        if (!IsFaint(line, segment))
        {
            return false;
        }

        _proposed.CopyFrom(segment.Lines.All);
        _proposed.RemoveAt(index);
        line.AddTo(StartTrial(segment), 1);
        var logOfBirth = samples.Prior.LogDensityOfOne(line, segment.Extent.Length);
        return Decide(segment, logOfBirth - LogDeathOverBirth(segment.Lines.Count), random);
    }

    private bool AddAtSpike(LinedSegment segment, RandomStream random)
    {
        var catalogue = samples.Catalogue(segment.Extent);
        var spikes = samples.Spikes(catalogue);
        if (spikes.IsEmpty)
        {
            return false;
        }

        var frequency = spikes.Draw(random);
        var amplitudes = AmplitudesAt(frequency, Residual(segment), segment, catalogue);
        var line = amplitudes.Draw(random) with { Frequency = frequency };
        _proposed.CopyFrom(segment.Lines.All);
        if (!_proposed.TryAdd(line) || !samples.Prior.Allows(_proposed.All, segment.Extent.Length))
        {
            return false;
        }

        line.AddTo(StartTrial(segment), -1);
        var logOfBirth = spikes.LogDensity(frequency) + amplitudes.LogDensityOfAmplitudes(line);
        return Decide(segment, LogDeathOverBirth(_proposed.Count) - logOfBirth, random);
    }

    private bool RemoveAtSpike(LinedSegment segment, RandomStream random)
    {
        var catalogue = samples.Catalogue(segment.Extent);
        var index = random.Below(segment.Lines.Count);
        var line = segment.Lines.All[index];
        var logOfBirth = samples.Spikes(catalogue).LogDensity(line.Frequency);
        if (double.IsNegativeInfinity(logOfBirth))
        {
            return false;
        }

        _proposed.CopyFrom(segment.Lines.All);
        _proposed.RemoveAt(index);
        var trial = StartTrial(segment);
        line.AddTo(trial, 1);
        logOfBirth += AmplitudesAt(line.Frequency, trial, segment, catalogue).LogDensityOfAmplitudes(line);
        return Decide(segment, logOfBirth - LogDeathOverBirth(segment.Lines.Count), random);
    }

    // About the cosine and sine that best fit a residual which has no line at this frequency.
    private LineNormal AmplitudesAt(
        double frequency,
        ReadOnlySpan<double> residual,
        LinedSegment segment,
        LineCatalogue catalogue
    )
    {
        Weigh(residual, catalogue);
        return Aim(new Sinusoid(frequency, 0, 0), share: 1, segment);
    }

    private bool Decide(LinedSegment segment, double logProposalRatio, RandomStream random)
    {
        var n = segment.Extent.Length;
        var logPrior = samples.Prior.LogDensity(_proposed.All, n);
        var logLikelihood = segment.Background.TryResidual(_trial.AsSpan(0, n));
        var logRatio = logLikelihood - segment.LogLikelihood + logPrior - segment.LogPriorOfLines + logProposalRatio;
        var accepted = random.Accepts(logRatio);
        if (accepted)
        {
            segment.AcceptLines(_proposed.All, logPrior);
            (_residual, _trial) = (_trial, _residual);
        }

        return accepted;
    }

    private Span<double> StartTrial(LinedSegment segment)
    {
        Residual(segment).CopyTo(_trial);
        return _trial.AsSpan(0, segment.Extent.Length);
    }

    private ReadOnlySpan<double> Residual(LinedSegment segment)
    {
        if (_residual.Length == 0)
        {
            _residual = new double[samples.Length];
            _trial = new double[samples.Length];
        }

        if (!_hasResidual)
        {
            samples.Less(segment.Lines.All, segment.Extent, segment.Extent).CopyTo(_residual);
            _hasResidual = true;
        }

        return _residual.AsSpan(0, segment.Extent.Length);
    }
}
