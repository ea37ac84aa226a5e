using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Partitions.Robust;

/// <summary>A cut that may or may not be there.</summary>
/// <param name="Probability">That there is one between its neighbours.</param>
/// <param name="Position">Where it then is.</param>
internal sealed record PossibleCut(double Probability, CutPosition Position);

/// <summary>Where a series changes, without taking its noise to be Gaussian. It needs no chain, and no seed.</summary>
/// <param name="Cuts">Those that are more likely than not, each at its median.</param>
/// <param name="Found">The same cuts' posteriors.</param>
/// <param name="Further">One more within each segment that could hold it.</param>
internal sealed record RobustPartition(int[] Cuts, IReadOnlyList<PossibleCut> Found, IReadOnlyList<PossibleCut> Further)
{
    // The features' model is itself an approximation, so nothing is claimed to be surer than this.
    private const double MostProbability = 0.99;

    /// <param name="standardised">The series.</param>
    /// <param name="minSegment">The fewest samples in a segment.</param>
    /// <param name="maxSegments">The most segments.</param>
    public static RobustPartition Of(double[] standardised, int minSegment, int maxSegments)
    {
        // Runs of equal counts make blocks that agree in every feature, which would pass for strong evidence.
        var series = Rounding.Step(standardised) is { } step ? Rounding.Dither(standardised, step) : standardised;
        var search = new RobustSearch(series, minSegment, maxSegments);
        var rough = search.Cuts();
        var cuts = new int[rough.Count];
        var found = new List<PossibleCut>();
        for (var j = 0; j < cuts.Length; j++)
        {
            var window = search.Around(rough, j);
            var position = CutLocator.Locate(series, search.Test(window)!, minSegment);
            found.Add(new PossibleCut(Probability(search.LogOdds(window, cuts.Length - 1)), position));

            // The cut before has moved by now, and this one must keep its distance from there.
            cuts[j] = Math.Max(position.Quantile(0.5), (j == 0 ? 0 : cuts[j - 1]) + minSegment);
        }

        var further =
            from window in search.Segments(cuts)
            where maxSegments > 1
            let test = search.Test(window)
            where test is not null
            select new PossibleCut(
                Probability(search.LogOdds(window, cuts.Length)),
                CutLocator.Roughly(test, minSegment)
            );
        return new RobustPartition(cuts, found, [.. further]);
    }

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

    private static double Probability(double logOdds) => Math.Min(1 / (1 + Math.Exp(-logOdds)), MostProbability);
}
