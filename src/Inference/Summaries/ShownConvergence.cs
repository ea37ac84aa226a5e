using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>The worst convergence figures among the models behind the fit that is shown.</summary>
/// <param name="Rhat">The largest R-hat; null if nothing moved in one of the models.</param>
/// <param name="EssBulk">The smallest bulk effective sample size; null likewise.</param>
/// <param name="EssTail">The smallest tail effective sample size of those that are known.</param>
/// <param name="Models">How many models these are the worst of.</param>
internal sealed record ShownConvergence(double? Rhat, double? EssBulk, double? EssTail, int Models)
{
    /// <summary>The lightest models are ignored while they have less than this weight between them.</summary>
    public const double NegligibleWeight = 0.05;

    public bool IsConverged =>
        this is { Rhat: < Warnings.RhatLimit, EssBulk: >= Warnings.EssNeeded, EssTail: null or >= Warnings.EssNeeded };

    public static ShownConvergence Of(SweepSettings settings, IReadOnlyList<ModelSummary> models, ModelSummary optimal)
    {
        var behind = SweepResult.ShowsAverage(settings) ? Weighty(models) : [optimal];
        return new ShownConvergence(
            behind.Any(model => model.Rhat is null) ? null : behind.Max(model => model.Rhat),
            behind.Any(model => model.EssBulk is null) ? null : behind.Min(model => model.EssBulk),
            behind.Min(model => model.EssTail),
            behind.Count
        );
    }

    /// <summary>The fewest models that carry all but a negligible part of the average, heaviest first.</summary>
    public static List<ModelSummary> Weighty(IReadOnlyList<ModelSummary> models)
    {
        var weighty = new List<ModelSummary>();
        var carried = 0.0;
        foreach (var model in models.OrderByDescending(model => model.Probability))
        {
            weighty.Add(model);
            carried += model.Probability;
            if (carried > 1 - NegligibleWeight)
            {
                break;
            }
        }

        return weighty;
    }
}
