using SdeCluster.Protocol.Storage;

namespace SdeCluster.Protocol;

/// <summary>Threads for long computations. Run on the thread pool, those would starve the cluster's heartbeats.</summary>
internal interface IComputeThreads
{
    /// <summary>Work is started in the order it is given.</summary>
    Task<T> Run<T>(Func<T> work);
}

/// <summary>What the actors of one process share.</summary>
internal sealed record NodeServices(IComputeThreads Compute, BlobStore Blobs, AnalysisCache Analyses);
