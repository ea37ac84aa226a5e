using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Reasons to doubt a result, each with what to do about it.</summary>
internal static class Warnings
{
    public const double RhatLimit = 1.01;
    public const double EssNeeded = 400;

    public static bool Converged(ModelSummary model) =>
        model is { Rhat: < RhatLimit, EssBulk: >= EssNeeded, EssTail: null or >= EssNeeded };

    public static IEnumerable<string> For(
        Analysis analysis,
        IReadOnlyList<ModelSummary> models,
        ModelSelection selection,
        Fit optimal
    ) =>
        new[]
        {
            NotConverged(analysis, selection.Optimal),
            UncertainEvidence(models, selection.Optimal),
            UnknownEvidence(models),
            StillRising(selection),
            Trend(analysis),
            FlatStretch(analysis),
            NoiseFloor(analysis, optimal),
            SegmentLimit(analysis, optimal),
            OneSegmentKernels(analysis),
        }.OfType<string>();

    public static IEnumerable<string> ForMissing(IReadOnlyList<MissingChain> missing) =>
        missing
            .Take(1)
            .Select(first =>
                $"{missing.Count} of the chains or models failed and are left out, so the best model may be among them. The first, {ModelSelection.Describe(new(first.Kernel, first.Bases ?? 0))}, "
                + $"failed with: {first.Cause.TrimEnd('.')}. They are listed under `missing` in result.json, and `sde resume` tries them again."
            );

    private static string? NotConverged(Analysis analysis, ModelSummary model) =>
        Converged(model)
            ? null
            : $"The selected model has not converged: R-hat is {model.Rhat ?? double.NaN:F3} (want below {RhatLimit}) and the effective sample size is "
                + $"{Math.Min(model.EssBulk ?? 0, model.EssTail ?? double.MaxValue):F0} (want {EssNeeded}), so its intervals may be off. "
                + $"Extend the run with `sde resume DIR --iterations {Math.Min(4L * analysis.Settings.Iterations, SettingsRules.MostIterations)}`.";

    private static string? UncertainEvidence(IReadOnlyList<ModelSummary> models, ModelSummary optimal)
    {
        var doubtful = models
            .Where(model =>
                model.LogEvidenceError > 0.5 && model.LogEvidence + (3 * model.LogEvidenceError) > optimal.LogEvidence
            )
            .ToList();
        return doubtful.Count == 0
            ? null
            : $"The evidence of {doubtful.Count} of the leading models is uncertain by up to {doubtful.Max(model => model.LogEvidenceError):F1}, so another model may be the best. "
                + "More --iterations or --keep-draws will tell.";
    }

    private static string? UnknownEvidence(IReadOnlyList<ModelSummary> models)
    {
        var unknown = models.Count(model => double.IsNaN(model.LogEvidenceError));
        return unknown == 0
            ? null
            : $"The error of the evidence is unknown for {unknown} of the models, so they cannot be ranked and another may be the best. "
                + "More --iterations or --keep-draws may settle it.";
    }

    // Rising means that the last fifth of the range gained more than noise, and that nothing before it is clearly better.
    private static string? StillRising(ModelSelection selection)
    {
        if (selection.Splines is not [var first, .., var last] || last.Bases >= SettingsRules.MostBases)
        {
            return null;
        }

        var earlier = selection
            .Splines.Where(model => model.Bases <= last.Bases - (0.2 * (last.Bases - first.Bases)))
            .MaxBy(model => model.LogEvidence)!;
        var noise = 2 * double.Hypot(last.LogEvidenceError, earlier.LogEvidenceError);
        var rising =
            last.LogEvidence - earlier.LogEvidence > 0.5 + noise
            && last.LogEvidence > selection.Optimal.LogEvidence - 1 - noise;
        return rising
            ? $"The evidence is still rising at the largest M ({last.Bases}), so the spectrum may have sharper peaks than these. "
                + $"Sweep further, for example with --bases {last.Bases}..{Math.Min(3 * last.Bases!.Value, SettingsRules.MostBases)}:5."
            : null;
    }

    // A line that explains much of the variance, or a Dickey-Fuller coefficient that a random walk would reach.
    private static string? Trend(Analysis analysis)
    {
        var z = analysis.Standardised;
        var explained = 1 - Transforms.Detrend(z).Average(residual => residual * residual);
        var wandering =
            0.5 * z.Skip(1).Zip(z, (next, previous) => (next - previous) * (next - previous)).Sum()
            < Math.Min(10, 0.05 * z.Length);
        return explained > 0.3 || wandering
            ? $"The series {(explained > 0.3 ? $"has a trend: a straight line explains {100 * explained:F0}% of its variance" : "wanders like a random walk")}. "
                + "A trend swamps the low frequencies and can fake change points. Add diff or detrend to --transform, after log if the swings grow with the level."
            : null;
    }

    private static string? FlatStretch(Analysis analysis)
    {
        var values = analysis.Series.Values;
        for (int start = 0, end = 1; start < values.Count; start = end++)
        {
            while (end < values.Count && values[end] == values[start])
            {
                end++;
            }

            if (end - start >= analysis.Settings.MinSegment)
            {
                return $"Samples {start + 1} to {end} are all the same, so the spectrum reported there means nothing. If they are a gap in the record, analyse the parts on each side.";
            }
        }

        return null;
    }

    private static string? NoiseFloor(Analysis analysis, Fit fit) =>
        analysis.Settings.Likelihood == Likelihood.Exact
        && fit.Segments.Min(segment => segment.LogPsdMean.Min()) - analysis.LogPsdOffset(0)
            < Math.Log(10 * ExactLikelihood.NoiseFloor)
            ? "Part of the spectrum is 10 or more orders of magnitude below the series' variance, near the floor of the exact likelihood, so there it is only an upper bound. "
                + "Remove the strongest component first (a trend, an outlier or a pure tone), or use --likelihood whittle."
            : null;

    private static string? OneSegmentKernels(Analysis analysis) =>
        analysis.Partitions.MaxSegments > 1
        && analysis.Settings.Kernels.Where(kernel => !KernelTraits.Of(kernel).FindsChanges).Select(Names.Of).ToList()
            is [_, ..] kernels
            ? $"The Gaussian-process kernels ({string.Join(", ", kernels)}) fit one segment, and look for no changes. "
                + (
                    analysis.Settings.Kernels.Any(kernel => KernelTraits.Of(kernel).FindsChanges)
                        ? $"The spline may split the series, and its evidence pays up to {Math.Log(analysis.Partitions.MaxSegments):F1} for that freedom. Add --max-segments 1 to compare the kernels alone."
                        : "Add spline to --kernels to look for them, or --max-segments 1 if there are none."
                )
            : null;

    private static string? SegmentLimit(Analysis analysis, Fit fit) =>
        analysis.Settings.MaxSegments > 1
        && fit.SegmentCountProbability[^1] > 0.25
        && analysis.Partitions.Length / analysis.Settings.MinSegment > analysis.Settings.MaxSegments
            ? $"The number of segments presses on its limit of {analysis.Settings.MaxSegments}, so changes may be missing. Raise --max-segments."
            : null;
}
