using Akka.Actor;
using Akka.Cluster;
using SdeCluster.ChainNode;
using SdeCluster.Coordinator;
using SdeCluster.Coordinator.Services;
using SdeCluster.Protocol.Routing;
using SdeCluster.Storage;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Hosting;

/// <summary>The actors of one process, wired up in its actor system.</summary>
internal sealed class ClusterNode : IDisposable
{
    // Every member must use the same number.
    private const int SharedAggregatorShards = 256;

    private static readonly TimeSpan s_drainWithin = TimeSpan.FromSeconds(10);

    private readonly ComputeThreads _compute;
    private readonly IActorRef _node;
    private readonly IActorRef _coordinator;
    private readonly NodeServices _services;
    private readonly CoordinatorServices _process;

    public ClusterNode(
        ActorSystem system,
        NodeOptions options,
        IDatabase database,
        CoordinatorServices process,
        Action<StorageException> onStorageFailure
    )
    {
        _process = process;
        system.ActorOf(Props.Create(() => new StorageWatcher(onStorageFailure)));

        // A node that samples nothing still needs a thread for its aggregators' summaries.
        _compute = new ComputeThreads(Math.Max(options.Threads, 1));
        _services = new NodeServices(_compute, new BlobStore(system), system.Log);
        var aggregators = system.StartAggregators(_services, database.Shared ? SharedAggregatorShards : 1);
        if (options.Coordinator)
        {
            system.StartCoordinator(aggregators, process);
        }

        _coordinator = system.StartCoordinatorProxy();
        _node = system.StartChains(
            Shards.NodeId(Cluster.Get(system).SelfUniqueAddress),
            options.Threads,
            options.CheckpointInterval,
            _services,
            _coordinator,
            aggregators
        );
    }

    /// <summary>Makes an actor system the first member of a new cluster.</summary>
    public static ActorSystem Found(ActorSystem system)
    {
        var cluster = Cluster.Get(system);
        cluster.Join(cluster.SelfAddress);
        return system;
    }

    /// <param name="patience">How long a request waits for a coordinator that is starting or moving.</param>
    public SweepService Sweeps(TimeSpan patience) => new(_coordinator, _services, _process, patience);

    public Task CheckDatabase() => _services.Blobs.Check();

    /// <summary>Checkpoints and stops this process's chains. What is not saved in time is done again from the checkpoint before.</summary>
    public Task Drain() => Task.WhenAny(ChainHosting.Drain(_node, s_drainWithin));

    public void Dispose() => _compute.Dispose();
}
