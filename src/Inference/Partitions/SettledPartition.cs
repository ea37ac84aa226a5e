namespace SdeCluster.Inference.Partitions;

/// <summary>A cut that may or may not be there.</summary>
/// <param name="Probability">That there is one between its neighbours.</param>
/// <param name="Position">Where it then is.</param>
internal sealed record PossibleCut(double Probability, CutPosition Position)
{
    // The odds come from an approximate model, so nothing is claimed to be surer than this.
    private const double MostProbability = 0.999;

    public static double Capped(double probability) => Math.Min(probability, MostProbability);
}

/// <summary>Where a series changes, as found before any chain runs, and with no seed.</summary>
/// <param name="Cuts">Those that are more likely than not, each at its median.</param>
/// <param name="Found">The same cuts' posteriors.</param>
/// <param name="Further">One more within each segment that could hold it.</param>
/// <param name="SpectralCuts">Those of the cuts at which a new spectrum starts. At the others only the mean changes.</param>
internal sealed record SettledPartition(
    int[] Cuts,
    IReadOnlyList<PossibleCut> Found,
    IReadOnlyList<PossibleCut> Further,
    int[] SpectralCuts
)
{
    /// <summary>Entry i is the probability of i + 1 segments, taking the cuts to be independent. The last entry has any more.</summary>
    public double[] SegmentCountProbability(int maxSegments)
    {
        var counts = new double[maxSegments];
        counts[0] = 1;
        foreach (var cut in Found.Concat(Further))
        {
            for (var i = maxSegments - 2; i >= 0; i--)
            {
                counts[i + 1] += cut.Probability * counts[i];
                counts[i] *= 1 - cut.Probability;
            }
        }

        return counts;
    }

    /// <summary>Entry i is the probability that a segment other than the last ends at sample i + 1.</summary>
    public double[] ChangeProbability(int length)
    {
        var probability = new double[length];
        foreach (var (there, position) in Found.Concat(Further))
        {
            foreach (var (i, here) in position.Probabilities.Index())
            {
                ref var total = ref probability[position.First + i - 1];
                total += (1 - total) * there * here;
            }
        }

        return probability;
    }
}
