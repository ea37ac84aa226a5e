using SdeCluster.Hosting;
using SdeCluster.Storage;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Benchmarks;

/// <summary>The least that any run must do: form a cluster of one, recover a persistent actor from SQLite, and store a value.</summary>
internal static class BareCluster
{
    public static void Run(string folder)
    {
        using var database = new SqliteDatabase(Directory.CreateDirectory(folder).FullName);
        var (system, up) = (ClusterNode.Found(NodeSystem.Create(new(), database)), new TaskCompletionSource());
        Akka.Cluster.Cluster.Get(system).RegisterOnMemberUp(up.SetResult);
        Task.WaitAll(up.Task, Tables.Create(system), new BlobStore(system).Put("value", [1]));
    }
}
