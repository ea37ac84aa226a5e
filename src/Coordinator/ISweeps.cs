using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;

namespace SdeCluster.Coordinator;

/// <summary>The coordinator would not do what was asked. The message says why.</summary>
internal sealed class RefusedException(Refusal refusal, string message) : Exception(message)
{
    public Refusal Refusal => refusal;
}

/// <summary>What a client can do with sweeps. Every call is safe to repeat.</summary>
/// <remarks>The calls are internal because their types are, so a project can hand this on without using it.</remarks>
public interface ISweeps
{
    internal Task<SweepStatus> Submit(Submission submission, CancellationToken cancellation);

    internal Task<SweepStatus> Status(string sweep, CancellationToken cancellation);

    internal Task<ClusterStatus> Cluster(CancellationToken cancellation);

    internal Task<IReadOnlyList<ChainStatus>> RunningChains(string sweep, CancellationToken cancellation);

    internal Task<SweepStatus> Pause(string sweep, CancellationToken cancellation);

    internal Task<SweepStatus> Cancel(string sweep, CancellationToken cancellation);

    /// <summary>The sweep as it was submitted.</summary>
    internal Task<Submission> Input(string sweep, CancellationToken cancellation);

    /// <summary>Continues a paused or cancelled sweep, tries its failed chains again, and extends or limits it if asked.</summary>
    internal Task<SweepStatus> Resume(string sweep, Continuation continuation, CancellationToken cancellation);

    /// <summary>The bytes of a series' result.json.</summary>
    internal Task<ReadOnlyMemory<byte>> Result(string sweep, int series, CancellationToken cancellation);

    /// <summary>The changes that the channels of a joint sweep share. They are known from its start.</summary>
    internal Task<SharedChanges> Shared(string sweep, CancellationToken cancellation);

    /// <summary>One chain of a series' optimal model, in CmdStan's CSV form.</summary>
    internal Task<string> Draws(string sweep, int series, int chain, CancellationToken cancellation);

    /// <summary>The replicates of a study that have been scored so far.</summary>
    internal Task<IReadOnlyList<ReplicateResult>> Replicates(string sweep, CancellationToken cancellation);
}
