using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.Protocol.Status;

/// <summary>A model of a sweep, with its summary once its chains have ended.</summary>
internal sealed record GridModel(Kernel Kernel, int? Bases, Likelihood Likelihood, ModelSummary? Summary);

/// <summary>The chains of one series.</summary>
/// <param name="FirstChain">The number of its first chain within the sweep.</param>
/// <param name="Replicates">Chains a model.</param>
/// <param name="States">A digit for each chain, model by model: its <see cref="ChainState"/>, or <see cref="NotNeeded"/>.</param>
/// <param name="Models">In that order.</param>
internal sealed record SeriesGrid(int FirstChain, int Replicates, string States, IReadOnlyList<GridModel> Models)
{
    /// <summary>A replicate that no round has asked for. Elsewhere it counts as done.</summary>
    public const int NotNeeded = 4;
}

internal enum StintOutcome
{
    Running,
    Finished,

    /// <summary>It was checkpointed and given up, for a pause or to run elsewhere.</summary>
    Stopped,

    /// <summary>Its node fell silent.</summary>
    Lost,
    Failed,
}

/// <summary>One stay of a chain on a node. Times are Unix milliseconds.</summary>
internal sealed record Stint(string Node, string Chain, long Start, long End, StintOutcome Outcome);
