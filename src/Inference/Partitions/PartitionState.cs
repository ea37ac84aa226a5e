using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>Where a reversible-jump chain stands: its cuts and segments, and spare segments to build a proposal in.</summary>
internal sealed class PartitionState(ISegmentModel model, PartitionPrior prior)
{
    /// <summary>The most segments that one move replaces.</summary>
    public const int MaxProposed = 3;

    private readonly int[] _cuts = new int[prior.MaxSegments];
    private readonly ISegment[] _segments = CreateSegments(model, prior.MaxSegments);
    private readonly ISegment[] _proposed = CreateSegments(model, MaxProposed);
    private readonly SurrogateCache _surrogates = new(model);

    public PartitionPrior Prior => prior;

    public int Count { get; private set; } = 1;

    public ReadOnlySpan<int> Cuts => _cuts.AsSpan(0, Count - 1);

    public ISegment this[int j] => _segments[j];

    public ISegment Proposed(int i) => _proposed[i];

    /// <summary>Sets the cuts. The caller then sets every segment.</summary>
    public void SetCuts(ReadOnlySpan<int> cuts)
    {
        cuts.CopyTo(_cuts);
        Count = cuts.Length + 1;
    }

    /// <summary>Takes these cuts, and each segment in turn from what <see cref="ISegment.Save"/> wrote.</summary>
    public void Restore(ReadOnlySpan<int> cuts, ReadOnlySpan<double> parameters)
    {
        for (var j = cuts.Length + 1; j < Count; j++)
        {
            _segments[j].Release();
        }

        SetCuts(cuts);
        var read = 0;
        for (var j = 0; j < Count; j++)
        {
            read += _segments[j].Restore(prior.Segment(cuts, j), parameters[read..]);
        }
    }

    /// <summary>
    /// The log prior of a partition plus the approximate log evidence of some of its segments. Moves screen
    /// partitions by this before they pay for parameters, then correct for it (delayed acceptance).
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public double LogSurrogate(ReadOnlySpan<int> cuts, int first, int count)
    {
        var total = prior.LogProbability(cuts);
        for (var j = first; j < first + count && double.IsFinite(total); j++)
        {
            total += _surrogates.LogEvidence(prior.Segment(cuts, j));
        }

        return total;
    }

    /// <summary>What the surrogate takes for a segment's log evidence.</summary>
    [MethodImpl(Lanes.Inline)]
    public double LogSurrogate(ISegment segment) => _surrogates.LogEvidence(segment.Extent);

    /// <summary>Puts the first <paramref name="added"/> proposed segments in the place of <paramref name="removed"/> segments.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Replace(int first, int removed, int added)
    {
        for (var i = removed; i < added; i++)
        {
            OpenPlace(first);
        }

        for (var i = added; i < removed; i++)
        {
            ClosePlace(first);
        }

        for (var i = 0; i < added; i++)
        {
            (_segments[first + i], _proposed[i]) = (_proposed[i], _segments[first + i]);
        }

        for (var j = 0; j < Count; j++)
        {
            _cuts[j] = _segments[j].Extent.End;
        }
    }

    private static ISegment[] CreateSegments(ISegmentModel model, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => model.CreateSegment())];

    // Unused segments wait behind the live ones, so changing the count is a rotation.
    private void OpenPlace(int at)
    {
        var unused = _segments[Count];
        Array.Copy(_segments, at, _segments, at + 1, Count - at);
        _segments[at] = unused;
        Count++;
    }

    private void ClosePlace(int at)
    {
        var unused = _segments[at];
        unused.Release();
        Count--;
        Array.Copy(_segments, at + 1, _segments, at, Count - at);
        _segments[Count] = unused;
    }
}
