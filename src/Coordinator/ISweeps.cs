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
internal interface ISweeps
{
    Task<SweepStatus> Submit(Submission submission, CancellationToken cancellation);

    Task<SweepStatus> Status(string sweep, CancellationToken cancellation);

    /// <summary>The latest first, without their series and problems.</summary>
    Task<IReadOnlyList<SweepStatus>> List(CancellationToken cancellation);

    Task<ClusterStatus> Cluster(CancellationToken cancellation);

    Task<IReadOnlyList<ChainStatus>> RunningChains(string sweep, CancellationToken cancellation);

    Task<SweepStatus> Pause(string sweep, CancellationToken cancellation);

    Task<SweepStatus> Cancel(string sweep, CancellationToken cancellation);

    /// <summary>The sweep as it was submitted.</summary>
    Task<Submission> Input(string sweep, CancellationToken cancellation);

    /// <summary>Continues a paused or cancelled sweep, tries its failed chains again, and extends it if asked.</summary>
    Task<SweepStatus> Resume(string sweep, int? iterations, CancellationToken cancellation);

    /// <summary>The bytes of a series' result.json.</summary>
    Task<ReadOnlyMemory<byte>> Result(string sweep, int series, CancellationToken cancellation);

    /// <summary>One chain of a series' optimal model, in CmdStan's CSV form.</summary>
    Task<string> Draws(string sweep, int series, int chain, CancellationToken cancellation);

    /// <summary>The replicates of a study that have been scored so far.</summary>
    Task<IReadOnlyList<ReplicateResult>> Replicates(string sweep, CancellationToken cancellation);
}
