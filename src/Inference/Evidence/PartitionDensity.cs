using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Evidence;

/// <summary>
/// A normalised distribution over lists of cuts, fitted to draws, that can be sampled and evaluated. It mixes the
/// partitions seen, which suits a spiky posterior, with independent smoothed cuts, which suits a diffuse one. A
/// little of the prior gives every partition some weight.
/// </summary>
internal sealed class PartitionDensity
{
    private const double SeenShare = 0.3;
    private const double PriorShare = 0.01;

    // A cut is smoothed by one of these uniform kernels, each as likely as the others.
    private static readonly int[] s_radii = [0, 2, 12];

    private readonly PartitionPrior _prior;
    private readonly int[][] _partitions;
    private readonly Dictionary<int[], int> _seen = new(new CutsComparer());
    private readonly Dictionary<int, (int[] Positions, int[] Radii)[]> _cutsByCount = [];

    public PartitionDensity(IEnumerable<Draw> draws, PartitionPrior prior)
    {
        _prior = prior;
        _partitions = [.. draws.Select(draw => draw.Cuts)];
        foreach (var cuts in _partitions)
        {
            _seen[cuts] = _seen.GetValueOrDefault(cuts) + 1;
        }

        foreach (var group in _partitions.Where(cuts => cuts.Length > 0).GroupBy(cuts => cuts.Length))
        {
            _cutsByCount[group.Key] =
            [
                .. Enumerable.Range(0, group.Key).Select(j => Smooth([.. group.Select(cuts => cuts[j]).Order()])),
            ];
        }
    }

    /// <summary>The cuts may be out of order or out of range; the prior gives those no weight.</summary>
    public int[] Draw(RandomStream random)
    {
        if (random.Uniform() < PriorShare)
        {
            var cuts = new int[random.Below(_prior.MaxSegments)];
            _prior.Draw(cuts, random);
            return cuts;
        }

        var seen = _partitions[random.Below(_partitions.Length)];
        if (seen.Length == 0 || random.Uniform() < SeenShare)
        {
            return seen;
        }

        return
        [
            .. _cutsByCount[seen.Length]
                .Select(cut =>
                {
                    var radius = cut.Radii[random.Below(cut.Radii.Length)];
                    return cut.Positions[random.Below(cut.Positions.Length)] - radius + random.Below((2 * radius) + 1);
                }),
        ];
    }

    public double LogProbability(int[] cuts)
    {
        double count = _seen.GetValueOrDefault(cuts);
        if (_cutsByCount.TryGetValue(cuts.Length, out var marginals))
        {
            double smoothed = marginals[0].Positions.Length;
            for (var j = 0; j < cuts.Length; j++)
            {
                var (positions, radii) = marginals[j];
                var cut = cuts[j];
                smoothed *=
                    radii.Average(r =>
                        (CountBelow(positions, cut + r + 1) - CountBelow(positions, cut - r)) / ((2.0 * r) + 1)
                    ) / positions.Length;
            }

            count = (SeenShare * count) + ((1 - SeenShare) * smoothed);
        }

        return count > 0
            ? Math.Log(
                ((1 - PriorShare) * count / _partitions.Length) + (PriorShare * Math.Exp(_prior.LogProbability(cuts)))
            )
            : Math.Log(PriorShare) + _prior.LogProbability(cuts);
    }

    private static (int[] Positions, int[] Radii) Smooth(int[] sorted) =>
        (sorted, [.. s_radii, (sorted[^1] - sorted[0]) / 16]);

    private static int CountBelow(int[] sorted, int bound)
    {
        int low = 0;
        int high = sorted.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (sorted[middle] < bound)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    /// <summary>Compares lists of cuts by value, in dictionary order.</summary>
    internal sealed class CutsComparer : IEqualityComparer<int[]>, IComparer<int[]>
    {
        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(int[] cuts) => cuts.Aggregate(0, (hash, cut) => (hash * 1_000_003) + cut);

        public int Compare(int[]? x, int[]? y) => x.AsSpan().SequenceCompareTo(y);
    }
}
