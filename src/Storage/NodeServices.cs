namespace SdeCluster.Storage;

/// <summary>Threads for long computations. Run on the thread pool, those would starve the cluster's heartbeats.</summary>
public interface IComputeThreads
{
    /// <summary>Work is started in the order it is given.</summary>
    Task<T> Run<T>(Func<T> work);
}

/// <summary>What the actors of one process share.</summary>
public sealed class NodeServices(IComputeThreads compute, BlobStore blobs)
{
    public IComputeThreads Compute => compute;

    public BlobStore Blobs => blobs;

    internal AnalysisCache Analyses { get; } = new(blobs);
}
