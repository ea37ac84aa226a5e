using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using static SdeCluster.Formats.Writing.Findings;

namespace SdeCluster.Formats.Writing;

/// <summary>A result's changes and outliers, in words.</summary>
internal static class ChangeFindings
{
    private const int MostOutliersNamed = 5;

    public static IEnumerable<string> Lines(SweepResult result)
    {
        var cuts = result.Shown.ChangePoints;
        var samples = SampleNames.Of(result);
        var unlisted = result.Disputed.Where(dispute => !cuts.Any(cut => cut.IsNear(dispute)));
        return
        [
            SegmentCount(result),
            .. cuts.Take(MostSegmentsNamed)
                .Select(cut => Describe(cut, result.Disputed.FirstOrDefault(cut.IsNear), samples)),
            .. cuts.Count > MostSegmentsNamed
                ? [$"  and {cuts.Count - MostSegmentsNamed} more, in {ResultFiles.ChangePoints}"]
                : Array.Empty<string>(),
            .. unlisted.Select(dispute =>
                $"  Perhaps a change after sample {samples.Name(dispute.Index, dispute.Time)}; {Describe(dispute)}"
            ),
            .. result.Outliers.Count > 0 ? [Describe(result.Outliers, samples)] : Array.Empty<string>(),
        ];
    }

    /// <summary>How the changes were inferred and why; null if the settings left no choice and named the paper's way.</summary>
    public static string? Method(SweepResult result) =>
        result is { Changes: { } changes, Settings: { Changes: not ChangeMethod.Gaussian, MaxSegments: > 1 } }
            ? $"Changes are {(changes.Method == ChangeMethod.Robust ? "robust" : "Gaussian")}. {changes.Reason}"
            : null;

    private static string SegmentCount(SweepResult result)
    {
        var fit = result.Shown;
        var kernels = fit.Kernel is { } kernel ? [kernel] : result.Settings.Kernels;
        if (result.Settings.SegmentLimit == 1)
        {
            return "One segment: no change was looked for.";
        }

        if (fit.Segments.Count == 1 && !kernels.Any(one => KernelTraits.Of(one).FindsChanges))
        {
            return "One segment, which is all that this kernel fits.";
        }

        var count = fit.Segments.Count;
        if (result.Disputed.Count > 0)
        {
            return $"{(count == 1 ? "One segment" : $"{count} segments")} in most draws, but the chains dispute the changes, so their number is not known.";
        }

        var isGradual = fit.Segments.Any(segment => segment.GradualChanges.Count > 0);
        var found = count > 1 ? $"{count} segments" : $"One segment: no {(isGradual ? "abrupt " : "")}change found";
        if (
            count == 1
            && fit.Segments[0].Check is { } check
            && check.Failed.Where(misfit => misfit is Misfit.UnevenPower or Misfit.UnevenBand).ToList()
                is [var misfit, ..]
        )
        {
            return $"{found}, but the residuals have {check.Describe(misfit)}, so there may be one that the model cannot see.";
        }

        var sentence =
            $"{found} (probability {Probability(fit.SegmentCountProbability[count - 1])}){(isGradual ? $", {(count == 1 ? "but a" : "and also a")} gradual {(count == 1 ? "one" : "change")}" : "")}.";
        var anyChange = $"probability of at least one change is {Probability(result.Averaged.AnyChangeProbability)}.";
        if (MeanFindings.CouldBeMissed(result.Mean) is not null || result.Changes?.Method == ChangeMethod.Robust)
        {
            return count == 1
                ? $"{sentence} {MeanFindings.CouldBeMissed(result.Mean) ?? "A faint or gradual one could be missed."}"
                : $"{sentence} The {anyChange}";
        }

        return count == 1 && SweepResult.ShowsAverage(result.Settings)
            ? sentence
            : $"{sentence} Over all models, the {anyChange}";
    }

    private static string Describe(ChangePoint cut, DisputedChange? dispute, SampleNames samples)
    {
        string Kind(ChangeKind kind) =>
            kind == ChangeKind.Level && cut is { Step: { } step, StepLower: { } lower, StepUpper: { } upper }
                ? $"level by {new Digits(step, lower, upper).WithInterval()}"
                : Names.Of(kind);
        var kinds = cut.Changed switch
        {
            null => "",
            [] => ", of no clear kind",
            _ => $", in {List([.. cut.Changed.Select(Kind)])}",
        };
        var interval =
            $"95% interval {samples.Name(cut.Lower, cut.LowerTime)} to {samples.Name(cut.Upper, cut.UpperTime)}";
        var certainty = dispute is null
            ? $"probability of a change near here {Probability(cut.Probability)}"
            : Describe(dispute);
        return $"  Change after sample {samples.Name(cut.Index, cut.Time)}, {interval}{kinds}; {certainty}";
    }

    private static string Describe(DisputedChange dispute) =>
        $"disputed: one chain has it in {100 * dispute.Highest:F0}% of its draws, and another in {100 * dispute.Lowest:F0}%";

    private static string Describe(IReadOnlyList<Outlier> outliers, SampleNames samples)
    {
        var named = List([.. outliers.Select(outlier => samples.Name(outlier.Index, outlier.Time))], MostOutliersNamed);
        return outliers.Count == 1
            ? $"One outlier, sample {named}, was replaced by what its neighbours predict."
            : $"{outliers.Count} outliers were replaced by what their neighbours predict: samples {named}.";
    }
}
