using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>
/// Finds the shared cuts that are each more likely than not, given the others. It starts from the channels' own, and then places
/// each again, joins those that different channels put apart, and adds what only the channels together can see.
/// </summary>
internal sealed class JointSearch(JointPartition partition)
{
    private const int MostRounds = 6;

    public void Run()
    {
        StartFromOwnCuts();
        for (var round = 0; round < MostRounds; round++)
        {
            var before = partition.Cuts.ToList();
            JoinNeighbours();
            partition.Cuts.ToList().ForEach(PlaceAgain);
            Array.ForEach(partition.Stretches, stretch => TryAdd(stretch));
            if (before.Count == partition.Cuts.Count && before.Zip(partition.Cuts, AreAlike).All(alike => alike))
            {
                break;
            }
        }
    }

    /// <summary>Reads a scan of one of the cuts, while the partition is without it.</summary>
    public T WithoutCut<T>(JointCut cut, Func<CutScan, T> read)
    {
        partition.Remove(cut);
        var value = read(new CutScan(partition, Around(cut)));
        partition.Add(cut);
        return value;
    }

    private static bool AreAlike(JointCut one, JointCut other) =>
        Math.Abs(one.Position - other.Position) <= 1 && one.Changes.SequenceEqual(other.Changes);

    // The strongest come first, so that they set the positions.
    private void StartFromOwnCuts()
    {
        var proposals =
            from entry in partition.Channels.Index()
            let segments = partition.Limits.Segments([.. entry.Item.OwnCuts])
            from pair in segments.Zip(segments.Skip(1))
            orderby entry.Item.LogFactor(pair.First with { End = pair.Second.End }, pair.First.End) descending
            select (Channel: entry.Index, Position: pair.First.End);
        foreach (var (channel, position) in proposals.ToList())
        {
            var near = partition.Cuts.MinBy(cut => Math.Abs(cut.Position - position));
            var cut = new JointCut(position, new bool[partition.Channels.Count]);
            if (near is not null && Math.Abs(near.Position - position) < partition.Limits.MinSegment)
            {
                partition.Remove(near);
                cut = near;
            }

            if (!partition.IsFull && partition.HasRoomAt(cut.Position))
            {
                cut.Changes[channel] = true;
                partition.Add(cut);
            }
        }
    }

    // The samples that all its channels have in the segments beside it. The partition must be without it.
    private Extent Around(JointCut cut)
    {
        var segments = Enumerable
            .Range(0, cut.Changes.Length)
            .Where(channel => cut.Changes[channel])
            .Select(channel => partition.SegmentOf(channel, cut.Position))
            .ToList();
        return new Extent(segments.Max(segment => segment.Start), segments.Min(segment => segment.End));
    }

    private void PlaceAgain(JointCut cut)
    {
        partition.Remove(cut);
        TryAdd(Around(cut));
    }

    // Two cuts of different channels can lie on both sides of one change, each barred from it by the other. So both are
    // taken out, the best one is put in, and then a second if it holds.
    private void JoinNeighbours()
    {
        for (var j = partition.Cuts.Count - 1; j > 0; j = Math.Min(j, partition.Cuts.Count) - 1)
        {
            var earlier = partition.Cuts[j - 1];
            var later = partition.Cuts[j];
            if (earlier.Changes.Zip(later.Changes).Any(both => both.First && both.Second))
            {
                continue;
            }

            partition.Remove(earlier);
            partition.Remove(later);
            var stretch = partition.Stretches[j - 1];
            if (TryAdd(stretch))
            {
                TryAdd(stretch);
            }
        }
    }

    private bool TryAdd(Extent range)
    {
        if (partition.IsFull || new CutScan(partition, range) is not { LogOdds: > 0 } scan)
        {
            return false;
        }

        partition.Add(scan.Likeliest(partition));
        return true;
    }
}
