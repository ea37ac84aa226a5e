using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// Whose draws make up the average of the models. Splines of nearly equal M have nearly equal posteriors, so one that had
/// only a screening run hands its weight to a near neighbour that was run in full.
/// </summary>
internal static class Mixture
{
    /// <summary>The lightest models are ignored while they have less than this weight between them.</summary>
    public const double NegligibleWeight = 0.05;

    // Two values of M are near if they differ by at most this share of the larger.
    private const double Nearness = 0.1;

    /// <summary>The same models in the same order, each with the weight that its own draws carry.</summary>
    /// <param name="settings">Of the sweep.</param>
    /// <param name="models">With their probabilities.</param>
    public static ModelSummary[] Carriers(SweepSettings settings, IReadOnlyList<ModelSummary> models)
    {
        var full = Enumerable.Range(0, models.Count).Where(m => Rounds.RanInFull(settings, models[m])).ToList();
        var weights = new double[models.Count];
        foreach (var (m, model) in models.Index())
        {
            var carrier = full.Contains(m)
                ? m
                : full.Where(other => AreNear(model, models[other]))
                    .OrderBy(other => Math.Abs(models[other].Bases!.Value - model.Bases!.Value))
                    .FirstOrDefault(m);
            weights[carrier] += model.Probability;
        }

        return [.. models.Zip(weights, (model, weight) => model with { Probability = weight })];
    }

    public static bool AreNear(ModelSummary one, ModelSummary other) =>
        one.Kernel == other.Kernel
        && KernelTraits.Of(one.Kernel).SweepsBases
        && Math.Abs(one.Bases!.Value - other.Bases!.Value) <= Nearness * Math.Max(one.Bases.Value, other.Bases.Value);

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
