using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Selects among the summarised models of a series, and assembles its result.</summary>
internal static class ResultBuilder
{
    /// <param name="analysis">The series and settings.</param>
    /// <param name="models">In sweep order.</param>
    /// <param name="load">Fetches a model's draws. Only those of some weight are asked for.</param>
    /// <param name="missing">The work that failed.</param>
    public static SweepResult Build(Analysis analysis, IReadOnlyList<ModelSummary> models, Func<ModelId, ModelPosterior> load, IReadOnlyList<MissingChain> missing)
    {
        models = ModelSelection.Weigh(models);
        var (selection, builder, fits) = (new ModelSelection(models), new FitBuilder(analysis), new Dictionary<ModelSummary, Fit>());
        ModelPosterior Load(ModelSummary model) => load(ModelSelection.IdOf(model, analysis.Settings.Likelihood));
        Fit FitOf(ModelSummary model) => (fits.GetValueOrDefault(model) ?? (fits[model] = builder.Build(Load(model)))) with { TimeVarying = null };

        var best = Load(selection.Optimal);
        var optimal = fits[selection.Optimal] = builder.Build(best, overTime: true);
        var averaged = models.Count == 1
            ? optimal with { Kernel = null, Bases = null }
            : builder.Build(PooledDraws.Average(models, Load, analysis.Settings.KeptDraws), overTime: true);
        return new()
        {
            Series = analysis.Facts,
            Settings = analysis.Settings,
            Likelihood = analysis.Settings.Likelihood,
            Models = models,
            Optimal = optimal,
            Penalised = selection.Penalised is { } penalised ? FitOf(penalised) : null,
            Smallest = selection.Splines is [var smallest, ..] ? FitOf(smallest) : null,
            Trace = best.Trace(),
            Averaged = averaged,
            PenaltySlope = selection.PenaltySlope,
            Missing = missing,
            Warnings = [.. Warnings.ForMissing(missing), .. Warnings.For(analysis, models, selection, optimal)],
        };
    }
}
