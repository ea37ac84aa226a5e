using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Equally weighted draws of one model or of several, and the tally of their partitions.</summary>
internal sealed record PooledDraws(IReadOnlyList<(ISpectralModel Model, Draw Draw)> Draws, PartitionTally Tally)
{
    public static PooledDraws Of(ModelPosterior posterior) =>
        new([.. posterior.Draws.Select(draw => (posterior.Model, draw))], posterior.Tally);

    /// <summary>
    /// Mixes models by their probabilities. Each gives its share of the draws, evenly spaced along its chains, and one
    /// whose share rounds to nothing is never loaded. Two are loaded at a time, and none is held.
    /// </summary>
    public static async Task<PooledDraws> Average(
        IReadOnlyList<ModelSummary> models,
        Func<ModelSummary, Task<ModelPosterior>> load,
        int count
    )
    {
        var (draws, tally) = (new List<(ISpectralModel, Draw)>(), new PartitionTally());
        var shares = Shares(models, count).ToList();
        var next = load(shares[0].Model);
        foreach (var (at, (_, share)) in shares.Index())
        {
            var loading = next;
            next = at + 1 < shares.Count ? load(shares[at + 1].Model) : next;
            var posterior = await loading.ConfigureAwait(false);
            var all = posterior.Draws.ToList();
            draws.AddRange(
                Enumerable.Range(0, share).Select(i => (posterior.Model, all[(int)((i + 0.5) * all.Count / share)]))
            );
            tally.Add(posterior.Tally, share / posterior.Tally.Total);
        }

        return new(draws, tally);
    }

    private static IEnumerable<(ModelSummary Model, int Share)> Shares(IReadOnlyList<ModelSummary> models, int count)
    {
        var reached = 0.0;
        var given = 0;
        foreach (var model in models)
        {
            reached += model.Probability;
            if ((int)Math.Round(reached * count) - given is > 0 and var share)
            {
                given += share;
                yield return (model, share);
            }
        }
    }
}
