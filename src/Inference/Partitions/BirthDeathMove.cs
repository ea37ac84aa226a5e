using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// Changes the number of segments by replacing a run of adjacent cuts with a longer or shorter one. None to one is
/// the paper's birth. None to two finds a burst inside a segment, and two to one frees a change that two cuts straddle.
/// </summary>
/// <remarks>
/// The run is uniform among the m − removed = m′ − added places, and a kind and its reverse are equally likely, so
/// only the densities of the cuts and of the segments' parameters enter the ratio. Those parameters are drawn afresh,
/// so the Jacobian is 1.
/// </remarks>
internal sealed class BirthDeathMove(PartitionState state, CutProposal cutProposal, RandomStream random)
{
    private readonly int[] _cuts = new int[state.Prior.MaxSegments + 2];

    /// <param name="birth">Whether to add cuts or remove them.</param>
    /// <param name="settling">
    /// Early in burn-in, a segment's unusually high weight is not allowed to protect it. That breaks detailed balance,
    /// and frees a chain from the many short segments that it may start with.
    /// </param>
    [MethodImpl(Lanes.Hot)]
    public bool Try(bool birth, bool settling)
    {
        var (fewer, more) = random.Below(8) switch
        {
            0 => (0, 2),
            1 => (1, 2),
            _ => (0, 1),
        };
        var (removed, added) = birth ? (fewer, more) : (more, fewer);
        if (removed >= state.Count || state.Count - removed + added > state.Prior.MaxSegments)
        {
            return false;
        }

        var first = random.Below(state.Count - removed);
        var current = state.Cuts;
        var lowest = state[first].Approximation.Start + state.Prior.MinSegment;
        var highest = state[first + removed].Approximation.End - state.Prior.MinSegment;
        if (lowest > highest)
        {
            return false;
        }

        var proposed = _cuts.AsSpan(0, current.Length - removed + added);
        var born = proposed.Slice(first, added);
        current[..first].CopyTo(proposed);
        current[(first + removed)..].CopyTo(proposed[(first + added)..]);
        foreach (ref var cut in born)
        {
            cut = cutProposal.Draw(lowest, highest, random);
        }

        born.Sort();
        var logProposalRatio =
            LogProbability(current.Slice(first, removed), lowest, highest) - LogProbability(born, lowest, highest);
        var logSurrogateRatio =
            state.LogSurrogate(proposed, first, added + 1) - state.LogSurrogate(current, first, removed + 1);
        return Screening.Passes(logSurrogateRatio + logProposalRatio, random, out var remainder)
            && TryParameters(proposed, first, removed + 1, added + 1, remainder, settling);
    }

    // The second stage: what the surrogate took for each segment's evidence is replaced by an importance weight.
    [MethodImpl(Lanes.Hot)]
    private bool TryParameters(
        ReadOnlySpan<int> cuts,
        int first,
        int removed,
        int added,
        double logRatio,
        bool settling
    )
    {
        for (var i = 0; i < added; i++)
        {
            var segment = state.Proposed(i);
            segment.Draw(state.Approximate(cuts, first + i), random);
            logRatio += segment.LogWeight - state.LogSurrogate(segment);
        }

        for (var j = first; j < first + removed; j++)
        {
            logRatio -= Math.Min(
                state[j].LogWeight - state.LogSurrogate(state[j]),
                settling ? 0 : double.PositiveInfinity
            );
        }

        var accepted = random.Accepts(logRatio);
        if (accepted)
        {
            state.Replace(first, removed, added);
        }

        return accepted;
    }

    // Two cuts are drawn independently and sorted, which can happen in two orders.
    [MethodImpl(Lanes.Hot)]
    private double LogProbability(ReadOnlySpan<int> cuts, int lowest, int highest)
    {
        double probability = cuts.Length == 2 ? 2 : 1;
        foreach (var cut in cuts)
        {
            probability *= cutProposal.Probability(cut, lowest, highest);
        }

        return Math.Log(probability);
    }
}
