using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Sweeps;

/// <summary>
/// Some draws of all a model's chains, taken at the end of a round. The chains then propose jumps to where any of them has
/// been, so a mode that one chain finds is weighed by all. An archive only steers proposals, and changes no posterior.
/// </summary>
/// <param name="From">The length of the chains when it was taken. It serves from this iteration until the next archive.</param>
/// <param name="Draws">Evenly spaced in each chain.</param>
internal sealed record DrawArchive(int From, IReadOnlyList<Draw> Draws)
{
    private const int MostDraws = 256;

    // A proposal about a draw that a chain has only just left would be far too dense there, and so throw the chain out.
    private const int LatestLeftOut = 16;

    /// <summary>Whether a kernel's chains have moves that use one.</summary>
    public static bool Serves(SweepSettings settings, Kernel kernel) =>
        settings is { InRounds: true, Lines: LineChoice.Auto } && kernel == Kernel.Arma;

    /// <summary>Null if the model has no use for one, or its chains need no help.</summary>
    public static DrawArchive? Of(SweepSettings settings, ModelPosterior posterior, ModelSummary summary)
    {
        if (!Serves(settings, summary.Kernel) || !Rounds.RanInFull(settings, summary) || Warnings.Converged(summary))
        {
            return null;
        }

        var length = posterior.Schedule.Iterations;
        var earlier = posterior.Draws.Where(draw => draw.Iteration < length - LatestLeftOut).ToList();
        var count = Math.Min(MostDraws, earlier.Count);
        var chosen = Enumerable.Range(0, count).Select(i => earlier[(int)((long)i * earlier.Count / count)]);
        return new DrawArchive(length, [.. chosen]);
    }
}
