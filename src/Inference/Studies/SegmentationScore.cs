using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Studies;

/// <summary>How well found change points agree with known ones. Both scores are 1 at best.</summary>
/// <param name="Covering">The mean over true segments, weighted by length, of the best Jaccard overlap with a found one.</param>
/// <param name="F1">The harmonic mean of precision and recall. It is 1 if there are no changes and none are found.</param>
internal sealed record SegmentationScore(double Covering, double F1)
{
    /// <summary>A found change counts for one true change within this share of the series' length.</summary>
    public const double Margin = 0.01;

    /// <summary>Each list rises, and gives the last sample before each change.</summary>
    public static SegmentationScore Of(IReadOnlyList<int> truth, IReadOnlyList<int> found, int length)
    {
        var foundSegments = Extent.Between(found, length);
        var covered = Extent
            .Between(truth, length)
            .Sum(segment => segment.Length * foundSegments.Max(other => Overlap(segment, other)));
        var changes = truth.Count + found.Count;
        return new SegmentationScore(
            covered / length,
            changes == 0 ? 1 : 2.0 * Matches(truth, found, Margin * length) / changes
        );
    }

    private static double Overlap(Extent a, Extent b) =>
        (double)Math.Max(0, Math.Min(a.End, b.End) - Math.Max(a.Start, b.Start))
        / (Math.Max(a.End, b.End) - Math.Min(a.Start, b.Start));

    // On a line, pairing each true change with the earliest free one in reach makes the most pairs.
    private static int Matches(IReadOnlyList<int> truth, IReadOnlyList<int> found, double reach)
    {
        var matches = 0;
        var next = 0;
        foreach (var change in truth)
        {
            while (next < found.Count && found[next] < change - reach)
            {
                next++;
            }

            if (next < found.Count && found[next] <= change + reach)
            {
                matches++;
                next++;
            }
        }

        return matches;
    }
}
