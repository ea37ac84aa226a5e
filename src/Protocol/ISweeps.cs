using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Protocol.Status;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;

namespace SdeCluster.Protocol;

/// <summary>The coordinator would not do what was asked. The message says why.</summary>
internal sealed class RefusedException(Refusal refusal, string message) : Exception(message)
{
    public Refusal Refusal => refusal;
}

/// <summary>What a run needs of a cluster, in this process or over HTTP. Every call is safe to repeat.</summary>
/// <remarks>The calls are internal because their types are, so a project can hand this on without using it.</remarks>
public interface ISweeps
{
    internal ISweepResults Results { get; }

    internal Task<SweepStatus> Submit(Submission submission, CancellationToken cancellation);

    internal Task<SweepStatus> Status(string sweep, CancellationToken cancellation);

    /// <summary>Continues a paused or cancelled sweep, tries its failed chains again, and extends or limits it if asked.</summary>
    internal Task<SweepStatus> Resume(string sweep, Continuation continuation, CancellationToken cancellation);
}

/// <summary>What a cluster has stored of a sweep's findings. Series and chains count from 0.</summary>
internal interface ISweepResults
{
    /// <summary>The bytes of a series' result.json.</summary>
    Task<ReadOnlyMemory<byte>> Result(string sweep, int series, CancellationToken cancellation);

    /// <summary>The samples and cuts behind that result.</summary>
    Task<Preparation> Preparation(string sweep, int series, CancellationToken cancellation);

    /// <summary>The changes that the channels of a joint sweep share. It waits while they are being found.</summary>
    Task<SharedChanges> Shared(string sweep, CancellationToken cancellation);

    /// <summary>One chain of a series' optimal model, in CmdStan's CSV form.</summary>
    Task<string> Draws(string sweep, int series, int chain, CancellationToken cancellation);

    /// <summary>The replicates of a study that have been scored so far.</summary>
    Task<IReadOnlyList<ReplicateResult>> Replicates(string sweep, CancellationToken cancellation);
}
