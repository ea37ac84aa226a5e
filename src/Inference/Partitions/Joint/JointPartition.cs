using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>A shared cut, and which channels change there.</summary>
internal sealed record JointCut(int Position, bool[] Changes);

/// <summary>
/// Shared cuts, each at least a shortest segment from the next. A set of K of them has a prior in proportion to √K! (0.2/T)^K,
/// which gives one more the prior odds that a robust search does. This gives its posterior odds, given those that are there.
/// </summary>
/// <param name="channels">Of one recording.</param>
/// <param name="sharing">Joins their evidence.</param>
/// <param name="limits">The length, the shortest segment and the most segments.</param>
/// <param name="cancellation">Ends any search or sampling that uses it.</param>
internal sealed class JointPartition(
    IReadOnlyList<IChannel> channels,
    Sharing sharing,
    PartitionPrior limits,
    CancellationToken cancellation = default
)
{
    private readonly List<JointCut> _cuts = [];
    private readonly List<int>[] _edges = [.. channels.Select(_ => new List<int> { 0, limits.Length })];
    private readonly double[] _logFactors = new double[channels.Count];

    public IReadOnlyList<IChannel> Channels => channels;

    public Sharing Sharing => sharing;

    public PartitionPrior Limits => limits;

    /// <summary>In rising order.</summary>
    public IReadOnlyList<JointCut> Cuts => _cuts;

    public bool IsFull => _cuts.Count + 1 >= limits.MaxSegments;

    /// <summary>The stretches between the shared cuts.</summary>
    public Extent[] Stretches => limits.Segments([.. _cuts.Select(cut => cut.Position)]);

    public void Add(JointCut cut)
    {
        _cuts.Insert(_cuts.Count(other => other.Position < cut.Position), cut);
        foreach (var edges in EdgesOf(cut))
        {
            edges.Insert(~edges.BinarySearch(cut.Position), cut.Position);
        }
    }

    public void Remove(JointCut cut)
    {
        _cuts.Remove(cut);
        foreach (var edges in EdgesOf(cut))
        {
            edges.Remove(cut.Position);
        }
    }

    public bool HasRoomAt(int position)
    {
        foreach (var cut in _cuts)
        {
            if (Math.Abs(cut.Position - position) < limits.MinSegment)
            {
                return false;
            }
        }

        return Math.Min(position, limits.Length - position) >= limits.MinSegment;
    }

    /// <summary>A channel's own segment around a position that is no cut of its.</summary>
    public Extent SegmentOf(int channel, int position)
    {
        var edges = _edges[channel];
        var next = ~edges.BinarySearch(position);
        return new Extent(edges[next - 1], edges[next]);
    }

    /// <summary>Each channel's log Bayes factor of a change at a position that has room. Valid until the next call.</summary>
    public double[] LogFactorsAt(int position)
    {
        cancellation.ThrowIfCancellationRequested();
        for (var c = 0; c < channels.Count; c++)
        {
            _logFactors[c] = channels[c].LogFactor(SegmentOf(c, position), position);
        }

        return _logFactors;
    }

    /// <summary>The posterior log odds of one more cut at this very sample, whatever the limit on their number.</summary>
    public double LogOddsAt(int position)
    {
        var odds = Robust.RobustSearch.PriorOdds * Math.Sqrt(_cuts.Count + 1);
        return HasRoomAt(position)
            ? Math.Log(odds / limits.Length) + sharing.LogFactor(LogFactorsAt(position))
            : double.NegativeInfinity;
    }

    private IEnumerable<List<int>> EdgesOf(JointCut cut) => _edges.Where((_, c) => cut.Changes[c]);
}
