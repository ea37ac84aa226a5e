using SdeCluster.Inference.Messages;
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
        Problem problem,
        IReadOnlyList<ModelSummary> models,
        ModelSelection selection,
        Fit shown,
        IReadOnlyList<DisputedChange> disputes
    ) =>
        new[]
        {
            NotConverged(
                problem,
                ShownConvergence.Of(problem.Settings, models, selection.Optimal),
                longest: models.Max(model => model.Iterations) ?? problem.Settings.ChainLength,
                disputes.Count > 0
            ),
            EvidenceWarnings.Uncertain(problem.Settings, models, selection.Optimal),
            EvidenceWarnings.Unknown(problem.Settings, models, selection.Optimal),
            EvidenceWarnings.StillRising(problem.Settings, selection),
            Trend(problem, shown),
            Noiseless(problem) ?? FlatStretch(problem),
            ShortestSegment(problem),
            NoiseFloor(problem, shown),
            SegmentLimit(problem, shown),
            OneSegmentKernels(problem),
            Dithered(problem),
            GapWarnings.Filled(problem),
            GapWarnings.SettledByFilling(problem, shown),
            GapWarnings.Untrusted(problem),
        }.OfType<string>();

    /// <summary>Marks a result that was assembled when its time ran out, perhaps even before its changes were found.</summary>
    public static SweepResult MarkProvisional(SweepResult result, bool wasHurried = false)
    {
        var unseen = result.Settings.Models.Length - result.Models.Count;
        var lack =
            wasHurried ? "There was no time to look for changes and trends, so the series is taken as one segment"
            : unseen > 0 ? $"{unseen} of the models have no result yet, and the best may be among them"
            : "The models have not all been run as far as they need";
        return result with
        {
            Provisional = true,
            Warnings =
            [
                $"The time limit ended this run, so this is the best answer so far. {lack}. {Setting.Resume} goes on from here.",
                .. result.Warnings,
            ],
        };
    }

    public static IEnumerable<string> ForMissing(IReadOnlyList<MissingChain> missing) =>
        missing
            .Take(1)
            .Select(first =>
                $"{missing.Count} of the chains or models failed and are left out, so the best model may be among them. The first, {ModelSelection.Describe(new(first.Kernel, first.Bases ?? 0))}, "
                + $"failed with: {first.Cause.TrimEnd('.')}. They are listed under `missing` in result.json, and {Setting.Resume} tries them again."
            );

    private static string? NotConverged(Problem problem, ShownConvergence worst, int longest, bool isDisputed)
    {
        if (worst.IsConverged)
        {
            return null;
        }

        var subject = SweepResult.ShowsAverage(problem.Settings) ? "The average of the models" : "The selected model";
        var where = worst.Models > 1 ? $"over the {worst.Models} that carry its weight, " : "";
        var further = Math.Min(4L * Math.Max(longest, problem.Settings.ChainLength), SettingsRules.MostIterations);
        var command = Setting.Resume.Is(further);
        var remedy = $"Extend the run with {command}.";
        if (isDisputed)
        {
            remedy =
                $"Its chains sit in different partitions, which a longer run seldom joins. Try {Setting.Changes.Is("robust")}, which needs no chain to find the changes.";
        }
        else if (
            problem.Settings.InRounds
            && worst.Rhat >= ShownConvergence.ApartFrom
            && longest > Rounds.ShortestFullRun
        )
        {
            var changes = problem.Plan.Settled is null ? "" : " The changes do not depend on them.";
            remedy =
                $"Its chains have settled on different spectra, so trust no peak of middling probability.{changes} "
                + $"A far longer run may join them: {command}.";
        }

        var size = Math.Min(worst.EssBulk ?? 0, worst.EssTail ?? double.MaxValue);
        string?[] lacks =
        [
            worst.Rhat >= RhatLimit ? $"R-hat is {worst.Rhat:F3} (want below {RhatLimit})" : null,
            size < EssNeeded || worst.Rhat is null
                ? $"the effective sample size is {Math.Floor(size)} (want {EssNeeded})"
                : null,
        ];
        return $"{subject} has not converged: {where}{string.Join(" and ", lacks.OfType<string>())}, so its intervals may be off. {remedy}";
    }

    private static string? Trend(Problem problem, Fit fit) =>
        problem.Mean is null && TrendCheck.Finding(problem, fit) is { } finding
            ? $"The series {finding}. About a constant mean, that swamps the low frequencies and can fake change points. Add {Setting.Mean.Is("auto")}, which fits trends and steps."
            : null;

    private static string? Noiseless(Problem problem) =>
        problem.Mean?.IsNoiseless == true
            ? "The mean and its cycles explain the series to seven digits or more, so it has no noise, and the background that is given means nothing."
            : null;

    private static string? ShortestSegment(Problem problem)
    {
        var shortest = problem.Settings.ShortestSegment;
        var spectra = problem.Partitions.Segments(problem.Plan.Settled?.SpectralCuts ?? []);
        return
            spectra.Length > 1
            && shortest > SettingsRules.ShortestSegment
            && Array.FindIndex(spectra, extent => extent.Length <= shortest) is >= 0 and var j
            ? $"Samples {spectra[j].Start + 1} to {spectra[j].End} are as few as {Setting.MinSegment} allows a spectrum, so a change there may be misplaced. Lower it from {shortest} to place it."
            : null;
    }

    private static string? FlatStretch(Problem problem)
    {
        var values = problem.Series.Values;
        int[] observed = [.. Enumerable.Range(0, values.Count).Where(t => !problem.Gaps.Contains(t))];
        for (int start = 0, end = 1; start < observed.Length; start = end++)
        {
            while (end < observed.Length && values[observed[end]] == values[observed[start]])
            {
                end++;
            }

            if (end - start >= problem.Settings.ShortestSegment)
            {
                return $"Samples {observed[start] + 1} to {observed[end - 1] + 1} are all the same, so the spectrum reported there means nothing. If they are a gap in the record, mark that value as missing{Setting.IfOffered($" with {Setting.MissingValue}")}.";
            }
        }

        return null;
    }

    private static string? NoiseFloor(Problem problem, Fit fit) =>
        problem.Settings.Likelihood == Likelihood.Exact
        && fit.Segments.Min(segment => (segment.BackgroundLogPsd ?? segment.LogPsdMean).Min()) - problem.LogPsdOffset(0)
            < Math.Log(10 * ExactLikelihood.NoiseFloor)
            ? "Part of the spectrum is 10 or more orders of magnitude below the series' variance, near the floor of the exact likelihood, so there it is only an upper bound. "
                + $"Remove the strongest component first (a trend or an outlier), or use {Setting.Likelihood.Is("whittle")}."
            : null;

    private static string? Dithered(Problem problem) =>
        problem.DitheredStep is { } step
            ? $"The series is a clean cycle rounded to steps of {step:G4}, so its rounding errors repeat. They were broken up with uniform noise of one step's width, "
                + $"which is half of the background, and lines of amplitude below {0.5 * step:G4} are not listed. Give the values with more digits, if you have them."
            : null;

    private static string? OneSegmentKernels(Problem problem)
    {
        var byFindsChanges = problem.Settings.Kernels.ToLookup(kernel => KernelTraits.Of(kernel).FindsChanges);
        if (problem.Partitions.MaxSegments == 1 || problem.Mean is not null || !byFindsChanges[false].Any())
        {
            return null;
        }

        var freedom =
            $"up to {Math.Log(problem.Partitions.MaxSegments):F1} for that freedom. Add {Setting.MaxSegments.Is(1)} to compare the kernels alone.";
        var advice = byFindsChanges[true].ToList() switch
        {
            [] =>
                $"Add spline to {Setting.Kernels} to look for them, or {Setting.MaxSegments.Is(1)} if there are none.",
            [Kernel.Spline] => $"The spline may split the series, and its evidence pays {freedom}",
            [var only] => $"{ModelSelection.NameOf(only)} may split the series, and its evidence pays {freedom}",
            _ => $"The spline and ARMA may split the series, and their evidence pays {freedom}",
        };
        return $"The Gaussian-process kernels ({string.Join(", ", byFindsChanges[false].Select(Names.Of))}) fit one segment, and look for no changes. {advice}";
    }

    private static string? SegmentLimit(Problem problem, Fit fit) =>
        problem.Plan.MaxSegments > 1
        && fit.SegmentCountProbability[^1] > 0.25
        && problem.Partitions.Length
            / (problem.Mean is null ? problem.Settings.ShortestSegment : problem.Settings.ShortestStep)
            > problem.Plan.MaxSegments
            ? $"The number of segments presses on its limit of {problem.Plan.MaxSegments}, so changes may be missing. Raise {Setting.MaxSegments}."
            : null;
}
