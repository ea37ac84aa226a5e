using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// Changes the number of segments by replacing a run of adjacent cuts with a longer or shorter one. None to one is
/// the paper's birth. None to two finds a burst inside a segment, and two to one frees a change that two cuts straddle.
/// </summary>
/// <remarks>
/// The run is uniform among the m − removed = m′ − added places, and a kind and its reverse are equally likely, so
/// neither enters the ratio. The new segments' parameters are drawn afresh, so the Jacobian is 1. That leaves
/// <code>
///   prior(new cuts)   proposal(old run)   Π weight(new segment)
///   ─────────────── × ───────────────── × ─────────────────────
///   prior(old cuts)   proposal(new run)   Π weight(old segment)
/// </code>
/// where a weight is likelihood × prior / the density that the parameters were drawn from.
/// </remarks>
internal sealed class BirthDeathMove(PartitionState state, CutProposal cutProposal, RandomStream random)
{
    // Each kind that involves two cuts is tried once in this many times.
    private const int PairOneIn = 8;

    private readonly int[] _cuts = new int[state.Prior.MaxSegments + 2];

    /// <param name="birth">Whether to add cuts or remove them.</param>
    /// <param name="settling">
    /// Early in burn-in, a segment's unusually high weight is not allowed to protect it. That breaks detailed balance,
    /// and frees a chain from the many short segments that it may start with.
    /// </param>
    [MethodImpl(Lanes.Hot)]
    public bool Try(bool birth, bool settling)
    {
        var (fewer, more) = DrawKind();
        var removed = birth ? fewer : more;
        var added = birth ? more : fewer;
        if (removed >= state.Count || state.Count - removed + added > state.Prior.MaxSegments)
        {
            return false;
        }

        var first = random.Below(state.Count - removed);
        var lowest = state[first].Extent.Start + state.Prior.MinSegment;
        var highest = state[first + removed].Extent.End - state.Prior.MinSegment;
        if (lowest > highest)
        {
            return false;
        }

        var current = state.Cuts;
        var proposed = _cuts.AsSpan(0, current.Length - removed + added);
        current[..first].CopyTo(proposed);
        current[(first + removed)..].CopyTo(proposed[(first + added)..]);

        var oldRun = current.Slice(first, removed);
        var newRun = proposed.Slice(first, added);
        foreach (ref var cut in newRun)
        {
            cut = cutProposal.Draw(lowest, highest, random);
        }

        newRun.Sort();

        // First decision: the ratio above, with each weight replaced by its segment's surrogate evidence.
        var logProposalRatio = LogProposal(oldRun, lowest, highest) - LogProposal(newRun, lowest, highest);
        var logSurrogateRatio =
            state.LogSurrogate(proposed, first, added + 1) - state.LogSurrogate(current, first, removed + 1);
        if (!DelayedAcceptance.Passes(logSurrogateRatio + logProposalRatio, random, out var remainder))
        {
            return false;
        }

        return TryParameters(proposed, first, removed + 1, added + 1, remainder, settling);
    }

    [MethodImpl(Lanes.Inline)]
    private (int Fewer, int More) DrawKind() =>
        random.Below(PairOneIn) switch
        {
            0 => (0, 2),
            1 => (1, 2),
            _ => (0, 1),
        };

    // Second decision: remainder × Π (weight / surrogate)(new segment) / Π (weight / surrogate)(old segment).
    [MethodImpl(Lanes.Hot)]
    private bool TryParameters(
        ReadOnlySpan<int> cuts,
        int first,
        int removed,
        int added,
        double remainder,
        bool settling
    )
    {
        var logRatio = remainder;
        for (var i = 0; i < added; i++)
        {
            var segment = state.Proposed(i);
            segment.Draw(state.Prior.Segment(cuts, first + i), random);
            logRatio += segment.LogWeight - state.LogSurrogate(segment);
        }

        for (var j = first; j < first + removed; j++)
        {
            var excess = state[j].LogWeight - state.LogSurrogate(state[j]);
            logRatio -= settling ? Math.Min(excess, 0) : excess;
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
    private double LogProposal(ReadOnlySpan<int> run, int lowest, int highest)
    {
        double probability = run.Length == 2 ? 2 : 1;
        foreach (var cut in run)
        {
            probability *= cutProposal.Probability(cut, lowest, highest);
        }

        return Math.Log(probability);
    }
}
