using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Selects among the summarised models of a series, and assembles its result.</summary>
internal static class ResultBuilder
{
    /// <param name="problem">The series and settings.</param>
    /// <param name="models">In sweep order.</param>
    /// <param name="load">Fetches a model's draws. Only those of some weight are asked for.</param>
    /// <param name="compute">Runs a long computation. The fits are independent, so it may be given several at once.</param>
    /// <param name="missing">The work that failed.</param>
    public static async Task<SweepResult> Build(
        Problem problem,
        IReadOnlyList<ModelSummary> models,
        Func<ModelId, Task<ModelPosterior>> load,
        Func<Func<Fit>, Task<Fit>> compute,
        IReadOnlyList<MissingChain> missing
    )
    {
        models = ModelSelection.Weigh(models);
        var selection = new ModelSelection(models);
        var builder = new FitBuilder(problem);
        Task<ModelPosterior> Load(ModelSummary model) => load(ModelSelection.IdOf(model, problem.Settings.Likelihood));
        async Task<Fit> Fitted<T>(Task<T> draws, Func<T, Fit> build)
        {
            var loaded = await draws.ConfigureAwait(false);
            return await compute(() => build(loaded)).ConfigureAwait(false);
        }

        var best = Load(selection.Optimal);
        var smallest = selection.Splines is [var first, ..] ? first : null;
        var fits = new[] { selection.Optimal, selection.Penalised, smallest }
            .OfType<ModelSummary>()
            .Distinct()
            .ToDictionary(
                model => model,
                model =>
                    Fitted(model == selection.Optimal ? best : Load(model), posterior =>
                        builder.Build(posterior, overTime: model == selection.Optimal)
                    )
            );
        var mixture =
            models.Count == 1
                ? fits[selection.Optimal]
                : Fitted(
                    PooledDraws.Average(Mixture.Carriers(problem.Settings, models), Load, problem.Settings.KeptDraws),
                    pooled => builder.Build(pooled, overTime: true)
                );
        await Task.WhenAll([.. fits.Values, mixture]).ConfigureAwait(false);

        var optimal = fits[selection.Optimal].Result;
        var shown = SweepResult.ShowsAverage(problem.Settings) ? mixture.Result : optimal;
        var disputes = problem.Plan.Settled is not null
            ? []
            : ChainDisagreement.Among(problem, best.Result.Chains, shown);
        Fit? Beside(ModelSummary? model) => model is null ? null : fits[model].Result with { TimeVarying = null };

        return new()
        {
            Series = problem.Facts,
            Settings = problem.FittedSettings,
            Likelihood = problem.Settings.Likelihood,
            Models = models,
            Optimal = ChainDisagreement.Mark(optimal, disputes),
            Penalised = Beside(selection.Penalised),
            Smallest = Beside(smallest),
            Trace = best.Result.Trace(),
            Averaged = ChainDisagreement.Mark(mixture.Result, disputes) with { Kernel = null, Bases = null },
            PenaltySlope = selection.PenaltySlope,
            Missing = missing,
            Warnings = [.. Warnings.ForMissing(missing), .. Warnings.For(problem, models, selection, shown, disputes)],
            Changes = problem.Plan.Inference,
            Outliers = [.. problem.Prepared.Outliers.Select(spike => Describe(problem.Series, spike))],
            Events = MeanReport.Events(problem),
            Mean = MeanReport.Of(problem, shown),
            Disputed = disputes,
        };
    }

    private static Outlier Describe(TimeSeries series, Spike spike) =>
        new(
            spike.Sample + 1,
            series.Times?[spike.Sample],
            series.Values[spike.Sample],
            spike.Expected,
            Math.Round(spike.Deviations, 1)
        );
}
