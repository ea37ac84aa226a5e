using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>The convergence figures of the fit that is shown.</summary>
/// <param name="Rhat">Null if nothing moved in one of the models.</param>
/// <param name="EssBulk">Null likewise.</param>
/// <param name="EssTail">From the models whose tail effective sample size is known.</param>
/// <param name="Models">How many models these rest on.</param>
internal sealed record ShownConvergence(double? Rhat, double? EssBulk, double? EssTail, int Models)
{
    /// <summary>From this R-hat on, a model's chains sit apart. That is a bias, which other models do not average away.</summary>
    public const double ApartFrom = 1.1;

    public bool IsConverged =>
        this is { Rhat: < Warnings.RhatLimit, EssBulk: >= Warnings.EssNeeded, EssTail: null or >= Warnings.EssNeeded };

    public static ShownConvergence Of(
        SweepSettings settings,
        IReadOnlyList<ModelSummary> models,
        ModelSummary optimal
    ) =>
        SweepResult.ShowsAverage(settings)
            ? OfAverage(Mixture.Weighty(Mixture.Carriers(settings, models)))
            : new ShownConvergence(optimal.Rhat, optimal.EssBulk, optimal.EssTail, Models: 1);

    /// <summary>
    /// The models' chains are independent, so with weights w the average has 1/ESS = Σ w²/ESS and R² − 1 = Σ w²(R² − 1).
    /// It is never called better than its heaviest model, whose chains alone are long enough to show a slow mode.
    /// </summary>
    private static ShownConvergence OfAverage(List<ModelSummary> weighty)
    {
        var total = weighty.Sum(model => model.Probability);
        double Pooled(Func<ModelSummary, double?> variance) =>
            weighty.Sum(model => Math.Pow(model.Probability / total, 2) * (variance(model) ?? 0));

        double? Ess(Func<ModelSummary, double?> ess) =>
            weighty.All(model => ess(model) is null)
                ? null
                : Math.Min(1 / Pooled(model => 1 / ess(model)), ess(weighty[0]) ?? double.PositiveInfinity);

        var pooledRhat = Math.Sqrt(1 + Pooled(model => (model.Rhat * model.Rhat) - 1));
        var ownRhat = weighty.Where((model, rank) => rank == 0 || model.Rhat >= ApartFrom).Max(model => model.Rhat);
        return new ShownConvergence(
            weighty.Any(model => model.Rhat is null) ? null : Math.Max(pooledRhat, ownRhat!.Value),
            weighty.Any(model => model.EssBulk is null) ? null : Ess(model => model.EssBulk),
            Ess(model => model.EssTail),
            weighty.Count
        );
    }
}
