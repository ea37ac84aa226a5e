using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Partitions.Robust;

/// <summary>Finds where a series changes, without taking its noise to be Gaussian.</summary>
internal static class RobustPartition
{
    /// <summary>Runs of equal counts make blocks that agree in every feature, which would pass for strong evidence.</summary>
    public static double[] Dithered(double[] standardised) =>
        Rounding.Step(standardised) is { } step ? Rounding.Dither(standardised, step) : standardised;

    /// <param name="standardised">The series.</param>
    /// <param name="minSegment">The fewest samples in a segment.</param>
    /// <param name="maxSegments">The most segments.</param>
    public static SettledPartition Of(double[] standardised, int minSegment, int maxSegments)
    {
        var series = Dithered(standardised);
        var search = new RobustSearch(series, minSegment, maxSegments);
        var rough = search.Cuts();
        var cuts = new int[rough.Count];
        var found = new List<PossibleCut>();
        for (var j = 0; j < cuts.Length; j++)
        {
            var window = search.Around(rough, j);
            var position = CutLocator.Locate(series, search.Test(window)!, minSegment);
            found.Add(PossibleCut.Of(search.LogOdds(window, cuts.Length - 1), position));

            // The cut before has moved by now, and this one must keep its distance from there.
            cuts[j] = Math.Max(position.Quantile(0.5), (j == 0 ? 0 : cuts[j - 1]) + minSegment);
        }

        var further =
            from window in Extent.Between(cuts, series.Length)
            where maxSegments > 1
            let test = search.Test(window)
            where test is not null
            select PossibleCut.Of(search.LogOdds(window, cuts.Length), CutLocator.Roughly(test, minSegment));
        return new SettledPartition(cuts, found, [.. further]);
    }
}
