using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>Where a reversible-jump chain stands: its cuts and segments, and spare segments to build a proposal in.</summary>
internal sealed class PartitionState
{
    /// <summary>The most segments that one move replaces.</summary>
    public const int MaxProposed = 3;

    private readonly int[] _cuts;
    private readonly SegmentState[] _segments;
    private readonly SegmentState[] _proposed;

    public PartitionState(SplinePrior spline, PartitionPrior prior, SegmentCache cache)
    {
        (Spline, Prior, Cache) = (spline, prior, cache);
        _cuts = new int[prior.MaxSegments];
        _segments = [.. Enumerable.Range(0, prior.MaxSegments).Select(_ => new SegmentState(spline))];
        _proposed = [.. Enumerable.Range(0, MaxProposed).Select(_ => new SegmentState(spline))];
    }

    public SplinePrior Spline { get; }

    public PartitionPrior Prior { get; }

    public SegmentCache Cache { get; }

    public int Count { get; private set; } = 1;

    public ReadOnlySpan<int> Cuts => _cuts.AsSpan(0, Count - 1);

    public SegmentState this[int j] => _segments[j];

    public SegmentState Proposed(int i) => _proposed[i];

    /// <summary>Sets the cuts. The caller then sets every segment.</summary>
    public void SetCuts(ReadOnlySpan<int> cuts)
    {
        cuts.CopyTo(_cuts);
        Count = cuts.Length + 1;
    }

    /// <summary>The approximation for segment j of a partition.</summary>
    [MethodImpl(Lanes.Inline)]
    public SegmentApproximation Approximate(ReadOnlySpan<int> cuts, int j)
    {
        var (start, end) = Prior.Segment(cuts, j);
        return Cache.Get(start, end);
    }

    /// <summary>
    /// The log prior of a partition plus the approximate log evidence of some of its segments. Moves screen
    /// partitions by this before they pay for coefficients, then correct for it (delayed acceptance).
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public double LogSurrogate(ReadOnlySpan<int> cuts, int first, int count)
    {
        var total = Prior.LogProbability(cuts);
        for (var j = first; j < first + count && double.IsFinite(total); j++)
        {
            var (start, end) = Prior.Segment(cuts, j);
            total += Cache.LogEvidence(start, end);
        }

        return total;
    }

    /// <summary>What the surrogate takes for a segment's log evidence.</summary>
    [MethodImpl(Lanes.Inline)]
    public double LogSurrogate(SegmentState segment) =>
        Cache.LogEvidence(segment.Approximation.Start, segment.Approximation.End);

    /// <summary>Puts the first <paramref name="added"/> proposed segments in the place of <paramref name="removed"/> segments.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Replace(int first, int removed, int added)
    {
        // Unused states wait behind the live ones, so changing the count is a rotation.
        for (; removed < added; removed++, Count++)
        {
            var unused = _segments[Count];
            Array.Copy(_segments, first, _segments, first + 1, Count - first);
            _segments[first] = unused;
        }

        for (; removed > added; removed--, Count--)
        {
            var unused = _segments[first];
            unused.Release();
            Array.Copy(_segments, first + 1, _segments, first, Count - first - 1);
            _segments[Count - 1] = unused;
        }

        for (var i = 0; i < added; i++)
        {
            (_segments[first + i], _proposed[i]) = (_proposed[i], _segments[first + i]);
        }

        for (var j = 0; j < Count; j++)
        {
            _cuts[j] = _segments[j].Approximation.End;
        }
    }
}
