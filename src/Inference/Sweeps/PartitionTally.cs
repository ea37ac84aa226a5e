using System.Runtime.InteropServices;

namespace SdeCluster.Inference.Sweeps;

/// <summary>The weight on each number of segments, and on each position of each cut given that number.</summary>
internal sealed class PartitionTally
{
    // A key packs the number of segments, the cut's place among them and its position. Position 0 counts the partitions.
    private readonly Dictionary<long, double> _weights = [];

    /// <summary>All the weights in a fixed order, for storage and for sums that do not depend on arrival.</summary>
    public IEnumerable<(long Key, double Weight)> Entries => _weights.Keys.Order().Select(key => (key, _weights[key]));

    public double Total => Entries.Where(entry => Position(entry.Key) == 0).Sum(entry => entry.Weight);

    public void Add(ReadOnlySpan<int> cuts, double weight)
    {
        Add(Key(cuts.Length + 1, 0, 0), weight);
        for (var j = 0; j < cuts.Length; j++)
        {
            Add(Key(cuts.Length + 1, j, cuts[j]), weight);
        }
    }

    public void Add(long key, double weight) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_weights, key, out _) += weight;

    public void Add(PartitionTally other, double factor = 1)
    {
        foreach (var (key, weight) in other._weights)
        {
            Add(key, factor * weight);
        }
    }

    /// <summary>Entry i is the probability of i + 1 segments.</summary>
    public double[] SegmentCountProbability(int maxSegments)
    {
        var total = Total;
        return [.. Enumerable.Range(1, maxSegments).Select(m => _weights.GetValueOrDefault(Key(m, 0, 0)) / total)];
    }

    /// <summary>Entry i is the probability that a segment other than the last ends at sample i + 1.</summary>
    public double[] ChangeProbability(int length)
    {
        var probability = new double[length];
        var total = Total;
        foreach (var (key, weight) in Entries.Where(entry => Position(entry.Key) > 0))
        {
            probability[Position(key) - 1] += weight / total;
        }

        return probability;
    }

    /// <summary>The first position at which cut j, of this many segments, reaches a cumulative probability.</summary>
    public int CutQuantile(int segments, int j, double probability)
    {
        var remaining = probability * _weights[Key(segments, 0, 0)];
        var positions = _weights
            .Keys.Where(key => key > Key(segments, j, 0) && key < Key(segments, j + 1, 0))
            .Order()
            .ToList();
        return Position(positions.FirstOrDefault(key => (remaining -= _weights[key]) <= 0, positions[^1]));
    }

    private static long Key(int segments, int j, int position) =>
        ((long)segments << 48) | ((long)j << 32) | (uint)position;

    private static int Position(long key) => (int)key;
}
