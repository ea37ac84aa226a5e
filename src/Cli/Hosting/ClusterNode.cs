using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Persistence.Sql;
using Akka.Persistence.Sql.Config;
using SdeCluster.ChainNode;
using SdeCluster.Coordinator;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;
using SdeCluster.Protocol.Storage;

namespace SdeCluster.Cli.Hosting;

/// <summary>How one process takes part.</summary>
internal sealed record NodeOptions
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(4);

    public bool Verbose { get; init; }
}

/// <summary>The actor system of one process, wired up.</summary>
internal sealed class ClusterNode : IDisposable
{
    private const string SystemName = "sde";

    private readonly ComputeThreads _compute;
    private readonly IActorRef _node;

    public ClusterNode(NodeOptions options, IDatabase database)
    {
        System = CreateSystem(options, database);
        _compute = new(Math.Max(options.Threads, 1));
        var blobs = new BlobStore(System);
        var services = new NodeServices(_compute, blobs, new(blobs));
        var cluster = Cluster.Get(System);
        cluster.Join(cluster.SelfAddress);

        var aggregators = System.StartAggregators(services, shards: 1);
        System.StartCoordinator(services, aggregators);
        var coordinator = System.StartCoordinatorProxy();
        _node = System.StartChains($"{cluster.SelfUniqueAddress.Uid:x}", options.Threads, options.CheckpointInterval, services, coordinator, aggregators);
        Sweeps = new SweepService(coordinator, blobs, TimeSpan.FromMinutes(2));
    }

    public ActorSystem System { get; }

    public ISweeps Sweeps { get; }

    public static ActorSystem CreateSystem(NodeOptions options, IDatabase database)
    {
        using var shared = new StreamReader(typeof(ClusterNode).Assembly.GetManifestResourceStream("akka.conf")!);
        var config = ConfigurationFactory.ParseString($$"""
            akka {
              loglevel = {{(options.Verbose ? "INFO" : "OFF")}}
              loggers = [{{(options.Verbose ? $"\"{SchemaSerializer.NameOf(typeof(StandardErrorLogger))}\"" : "")}}]
              remote.dot-netty.tcp { hostname = "127.0.0.1", port = 0 }
              cluster.roles = [{{CoordinatorHosting.Role}}]
              cluster.log-info = {{(options.Verbose ? "on" : "off")}}
              persistence.journal.sql.parallelism = {{database.Writers}}
            }
            """)
            .WithFallback(shared.ReadToEnd())
            .WithFallback(SchemaSerializer.Configuration)
            .WithFallback(SqlPersistence.DefaultConfiguration)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig());
        return ActorSystem.Create(SystemName, BootstrapSetup.Create().WithConfig(config).And(new DataOptionsSetup(database.Options)));
    }

    /// <summary>Checkpoints and stops this process's chains.</summary>
    public Task Drain() => _node.Ask(NodeActor.Signal.Drain, TimeSpan.FromSeconds(15));

    public void Dispose() => _compute.Dispose();
}
