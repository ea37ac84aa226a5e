using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Reasons for doubt that come from missing values and uneven times.</summary>
internal static class GapWarnings
{
    // Filling less than this share narrows a band by under half a percent.
    private const double LeastShareFilled = 0.01;

    // Filled values differ from real ones where the noise is not Gaussian, so a step in their share can pass for a change.
    private const double LeastStepInShare = 0.15;

    public static string? Filled(Problem problem)
    {
        var missing = problem.Facts.MissingValues;
        var share = missing / (double)problem.Series.Values.Count;
        if (problem.IntegratedGaps.Count > 0 || share < LeastShareFilled)
        {
            return null;
        }

        var (cause, remedy) =
            problem.Settings.Likelihood == Likelihood.Whittle
                ? (
                    "The Whittle likelihood needs every sample",
                    "The exact likelihood, with the spline and ARMA, integrates them out."
                )
                : (
                    $"At most {Problem.MostIntegrated} values in short gaps are integrated out",
                    $"Analyse a part{Setting.IfOffered($" with {Setting.From} and {Setting.To}")}, or decimate the series{Setting.IfOffered($" with {Setting.Decimate}")}."
                );
        return $"{cause}, so the {missing} missing values ({100 * share:F0}%) were drawn from one autoregression and taken as observed. "
            + $"The bands are too narrow, and a change at the edge of a gap may be false. {remedy}";
    }

    public static string? SettledByFilling(Problem problem, Fit fit)
    {
        if (problem.Gaps.Count == 0 || problem.Plan.Settled is null)
        {
            return null;
        }

        foreach (var (before, after) in fit.Segments.Zip(fit.Segments.Skip(1)))
        {
            var shareBefore = ShareInShortGaps(problem, before);
            var shareAfter = ShareInShortGaps(problem, after);
            if (before.Spectrum != after.Spectrum && Math.Abs(shareBefore - shareAfter) > LeastStepInShare)
            {
                return $"{100 * shareBefore:F0}% of the values are missing before the change after sample {before.End}, and {100 * shareAfter:F0}% after it. "
                    + $"The search for changes reads filled values, so it may have found only that. With {Setting.Mean.Is("constant")} and {Setting.Changes.Is("gaussian")} the gaps are integrated out.";
            }
        }

        return null;
    }

    public static string? Untrusted(Problem problem)
    {
        if (problem.Series.TrustedFrequency is not { } highest)
        {
            return null;
        }

        var unit = problem.Series.TimeUnit;
        return $"The series was resampled from uneven times. Trust its spectrum only up to {highest:G3} cycles {PerUnit.Of(unit)}, "
            + $"a period of {1 / highest:G3}{(unit is null ? "" : $" {unit}s")}. Above that, where the figures are shaded, power and peaks may come from the sampling.";
    }

    private static double ShareInShortGaps(Problem problem, SegmentSpectrum segment)
    {
        var extent = new Extent(segment.Start - 1, segment.End);
        var observed = problem.Gaps.Observed(extent);
        var filled = problem.Gaps.Runs(extent).Sum(gap => Math.Min(gap.Length, Partitions.Scores.ShortenedGaps.Bridge));
        return filled / (double)(filled + observed);
    }
}
