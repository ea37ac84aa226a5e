using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Reasons to doubt the choice among the models, or their weights in the average.</summary>
internal static class EvidenceWarnings
{
    private const double LargestError = 0.5;
    private const double ErrorsWithinReach = 3;

    /// <summary>The models whose evidence has an error that could change the answer.</summary>
    public static List<ModelSummary> Doubtful(
        SweepSettings settings,
        IReadOnlyList<ModelSummary> models,
        ModelSummary optimal
    )
    {
        // The errors of the many screening runs cancel in the weight that they hand on, and none of them could lead.
        bool CouldMatter(ModelSummary model) =>
            SweepResult.ShowsAverage(settings)
                ? CouldShiftWeight(model, models) && Rounds.RanInFull(settings, model)
                : model.LogEvidence + (ErrorsWithinReach * model.LogEvidenceError) > optimal.LogEvidence;
        return [.. models.Where(model => model.LogEvidenceError > LargestError && CouldMatter(model))];
    }

    public static string? Uncertain(SweepSettings settings, IReadOnlyList<ModelSummary> models, ModelSummary optimal)
    {
        var doubtful = Doubtful(settings, models, optimal);
        return doubtful.Count == 0
            ? null
            : $"The evidence of {doubtful.Count} of the leading models is uncertain by up to {doubtful.Max(model => model.LogEvidenceError):F1}, so another model may be the best. "
                + $"More {Setting.Iterations} or {Setting.KeepDraws} will tell.";
    }

    public static string? Unknown(SweepSettings settings, IReadOnlyList<ModelSummary> models, ModelSummary optimal)
    {
        // A log evidence is the mean log likelihood less a divergence, so that mean bounds it whatever its error.
        bool CouldMatter(ModelSummary model) =>
            !SweepResult.ShowsAverage(settings)
            || Math.Max(model.MeanLogLikelihood, model.LogEvidence)
                > optimal.LogEvidence + Math.Log(Mixture.NegligibleWeight / models.Count);

        var unknown = models.Count(model => double.IsNaN(model.LogEvidenceError) && CouldMatter(model));
        return unknown == 0
            ? null
            : $"The error of the evidence is unknown for {unknown} of the models, so they cannot be ranked and another may be the best. "
                + $"More {Setting.Iterations} or {Setting.KeepDraws} may settle it.";
    }

    /// <summary>Rising means that the last fifth of the range gained more than noise, and that nothing before it is clearly better.</summary>
    public static string? StillRising(SweepSettings settings, ModelSelection selection)
    {
        if (selection.Splines is not [var first, .., var last] || last.Bases >= SettingsRules.MostBases)
        {
            return null;
        }

        // Where ARMA carries the average, it already draws the sharp peaks that the spline is straining for.
        if (settings.Kernels.Contains(Kernel.Arma) && selection.Splines.Sum(model => model.Probability) < 0.5)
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
                + $"Sweep further, for example with {Setting.Bases.Is($"{last.Bases}..{Math.Min(3 * last.Bases!.Value, SettingsRules.MostBases)}:5")}."
            : null;
    }

    // Within its error, the model could have more than a negligible weight, and could leave more than that to the others.
    private static bool CouldShiftWeight(ModelSummary model, IReadOnlyList<ModelSummary> models)
    {
        var others = models.Where(other => other != model).Sum(other => other.Probability);
        var logOdds = Math.Log(model.Probability) - Math.Log(others);
        return Math.Abs(logOdds) < (ErrorsWithinReach * model.LogEvidenceError) - Math.Log(Mixture.NegligibleWeight);
    }
}
