using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Reasons for doubt that come from missing values and uneven times.</summary>
internal static class GapWarnings
{
    // Filling less than this share narrows a band by under half a percent.
    private const double LeastShareFilled = 0.01;

    // Filled values differ from real ones where the noise is not Gaussian, so a step in their share can pass for a change.
    private const double LeastStepInShare = 0.15;

    public static string? Filled(Analysis analysis)
    {
        var missing = analysis.Gaps.Count;
        var share = missing / (double)analysis.Series.Values.Count;
        if (analysis.IntegratedGaps.Count == missing || share < LeastShareFilled)
        {
            return null;
        }

        var (cause, remedy) =
            analysis.Settings.Likelihood == Likelihood.Whittle
                ? (
                    "The Whittle likelihood needs every sample",
                    "The exact likelihood, with the spline and ARMA, integrates them out."
                )
                : (
                    $"At most {Analysis.MostIntegrated} values in short gaps are integrated out",
                    "Analyse a part with --from and --to, or use --decimate."
                );
        return $"{cause}, so the {missing} missing values ({100 * share:F0}%) were drawn from one autoregression and taken as observed. "
            + $"The bands are too narrow, and a change at the edge of a gap may be false. {remedy}";
    }

    public static string? SettledByFilling(Analysis analysis, Fit fit)
    {
        if (analysis.Gaps.Count == 0 || analysis.Plan.Settled is null)
        {
            return null;
        }

        foreach (var (before, after) in fit.Segments.Zip(fit.Segments.Skip(1)))
        {
            var shareBefore = ShareInShortGaps(analysis, before);
            var shareAfter = ShareInShortGaps(analysis, after);
            if (Math.Abs(shareBefore - shareAfter) > LeastStepInShare)
            {
                return $"{100 * shareBefore:F0}% of the values are missing before the change after sample {before.End}, and {100 * shareAfter:F0}% after it. "
                    + "The search for changes reads filled values, so it may have found only that. With --changes gaussian the gaps are integrated out.";
            }
        }

        return null;
    }

    public static string? Untrusted(Analysis analysis)
    {
        if (analysis.Series.TrustedFrequency is not { } highest)
        {
            return null;
        }

        var unit = analysis.Series.TimeUnit;
        return $"The series was resampled from uneven times. Trust its spectrum only up to {highest:G3} cycles a {unit ?? "unit of time"}, "
            + $"a period of {1 / highest:G3}{(unit is null ? "" : $" {unit}s")}. Above that, where the figures are shaded, power and peaks may come from the sampling.";
    }

    private static double ShareInShortGaps(Analysis analysis, SegmentSpectrum segment)
    {
        var extent = new Extent(segment.Start - 1, segment.End);
        var observed = analysis.Gaps.Observed(extent);
        var filled = analysis.Gaps.Runs(extent).Sum(gap => Math.Min(gap.Length, Partitions.ShortenedGaps.Bridge));
        return filled / (double)(filled + observed);
    }
}
