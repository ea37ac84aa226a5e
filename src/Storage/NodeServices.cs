using Akka.Event;

namespace SdeCluster.Storage;

/// <summary>Threads for long computations. Run on the thread pool, those would starve the cluster's heartbeats.</summary>
public interface IComputeThreads
{
    /// <summary>Work is started in the order it is given.</summary>
    Task<T> Run<T>(Func<T> work);
}

/// <summary>What the actors of one process share.</summary>
public sealed class NodeServices(IComputeThreads compute, BlobStore blobs, ILoggingAdapter? log = null)
{
    public IComputeThreads Compute => compute;

    public BlobStore Blobs => blobs;

    internal ProblemStore Problems { get; } = new(blobs);

    /// <summary>A failure in a line, for a result or a status. Its stack trace goes to the log.</summary>
    internal string Describe(Exception error)
    {
        log?.Warning("Work failed: {0}", error.ToString());
        return $"{error.GetType().Name}: {error.Message}";
    }
}
