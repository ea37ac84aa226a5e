using SdeCluster.Coordinator;
using SdeCluster.Protocol;
using SdeCluster.Storage;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Hosting;

/// <summary>A cluster of one process, on the SQLite database in a run's folder.</summary>
public static class LocalCluster
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(2);

    /// <summary>Hosts the cluster while some work lasts. If the work is interrupted, the chains are checkpointed first.</summary>
    /// <param name="folder">Where the database is.</param>
    /// <param name="options">How the process takes part.</param>
    /// <param name="work">Is given the cluster's sweeps, and the dashboard's address if there is one.</param>
    /// <param name="interrupted">The token that the work heeds.</param>
    /// <exception cref="StorageException">The database failed an actor. A local run does not wait for it to mend.</exception>
    public static async Task<T> Host<T>(
        string folder,
        NodeOptions options,
        Func<ISweeps, string?, Task<T>> work,
        CancellationToken interrupted
    )
    {
        using var database = new SqliteDatabase(folder);
        var storageFailure = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        var system = ClusterNode.Found(NodeSystem.Create(options, database));
        var process = new CoordinatorServices(database, options.Upkeep);
        using var node = new ClusterNode(system, options, database, process, failure =>
            storageFailure.TrySetException(failure)
        );
        await using var dashboard = options.Dashboard is { } api
            ? await WebServer.Start(api, () => node, process)
            : null;
        try
        {
            var working = work(node.Sweeps(s_patience), dashboard?.Urls.First());
            var firstToEnd = await Task.WhenAny(working, storageFailure.Task);
            return await firstToEnd;
        }
        catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
        {
            await node.Drain();
            throw;
        }
    }
}
