using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Selects among the summarised models of a series, and assembles its result.</summary>
internal static class ResultBuilder
{
    /// <param name="analysis">The series and settings.</param>
    /// <param name="models">In sweep order.</param>
    /// <param name="load">Fetches a model's draws. Only the selected models are asked for.</param>
    /// <param name="missing">The work that failed.</param>
    public static SweepResult Build(Analysis analysis, IReadOnlyList<ModelSummary> models, Func<ModelId, ModelPosterior> load, IReadOnlyList<MissingChain> missing)
    {
        var selection = new ModelSelection(models);
        var fits = new Dictionary<ModelSummary, Fit>();
        Fit FitOf(ModelSummary model) => fits.GetValueOrDefault(model) ?? (fits[model] = new FitBuilder(analysis).Build(load(ModelSelection.IdOf(model))));

        var optimal = FitOf(selection.Optimal);
        return new()
        {
            Series = new() { Length = analysis.Partitions.Length, Rate = analysis.Series.Rate, TimeUnit = analysis.Series.TimeUnit },
            Settings = analysis.Settings,
            Likelihood = analysis.Settings.Likelihood,
            Models = models,
            Optimal = optimal,
            Penalised = selection.Penalised is { } penalised ? FitOf(penalised) : null,
            PenaltySlope = selection.PenaltySlope,
            Missing = missing,
            Warnings = [.. Warnings.ForMissing(missing), .. Warnings.For(analysis, models, selection, optimal)],
        };
    }
}
