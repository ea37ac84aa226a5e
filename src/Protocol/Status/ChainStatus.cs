using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.Protocol.Status;

internal enum ChainState : byte
{
    Waiting,
    Running,
    Done,
    Failed,
}

/// <summary>One chain of a sweep. Its series and replicate count from 1.</summary>
internal sealed record ChainStatus(
    int Series,
    Kernel Kernel,
    int? Bases,
    int Replicate,
    ChainState State,
    int Iteration
)
{
    /// <summary>How far it is to run, as planned so far. It is 0 for a chain that its model has not needed.</summary>
    public int Iterations { get; init; }

    /// <summary>The node that runs it, or ran it last.</summary>
    public string? Node { get; init; }

    /// <summary>The iteration of the checkpoint that this node started from.</summary>
    public int? StartedFrom { get; init; }

    public int? Checkpointed { get; init; }

    public DateTimeOffset? CheckpointTime { get; init; }

    /// <summary>How often it has been handed out again since the coordinator started.</summary>
    public int Restarts { get; init; }

    public string? Error { get; init; }

    /// <summary>The share accepted of each kind of move.</summary>
    public IReadOnlyDictionary<string, double>? Acceptance { get; init; }

    public ChainTrace? Trace { get; init; }
}
