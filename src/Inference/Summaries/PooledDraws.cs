using SdeCluster.Inference.Draws;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Equally weighted draws of one model or of several, and the tally of their partitions.</summary>
internal sealed record PooledDraws(IReadOnlyList<(ISpectralModel Model, Draw Draw)> Draws, PartitionTally Tally)
{
    public static PooledDraws Of(ModelPosterior posterior) => new([.. posterior.Draws.Select(draw => (posterior.Model, draw))], posterior.Tally);

    /// <summary>
    /// Mixes models by their probabilities. Each gives its share of the draws, evenly spaced along its chains, and one
    /// whose share rounds to nothing is never loaded.
    /// </summary>
    public static PooledDraws Average(IReadOnlyList<ModelSummary> models, Func<ModelSummary, ModelPosterior> load, int count)
    {
        var (draws, tally) = (new List<(ISpectralModel, Draw)>(), new PartitionTally());
        double reached = 0;
        foreach (var model in models)
        {
            reached += model.Probability;
            var share = (int)Math.Round(reached * count) - draws.Count;
            if (share > 0)
            {
                var posterior = load(model);
                var all = posterior.Draws.ToList();
                draws.AddRange(Enumerable.Range(0, share).Select(i => (posterior.Model, all[(int)((i + 0.5) * all.Count / share)])));
                tally.Add(posterior.Tally, share / posterior.Tally.Total);
            }
        }

        return new(draws, tally);
    }
}
