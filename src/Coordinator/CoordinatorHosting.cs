using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Pattern;
using SdeCluster.Coordinator.Aggregation;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Preparing;
using SdeCluster.Protocol.Routing;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator;

/// <summary>Adds the aggregators and the coordinator to an actor system.</summary>
internal static class CoordinatorHosting
{
    /// <summary>The cluster role of a process that can hold the singleton.</summary>
    public const string Role = "coordinator";

    /// <summary>The role of a process that took any free port, and so has another address after a restart.</summary>
    public const string AnyPortRole = "any-port";

    private const int Unlimited = -1;

    public static IActorRef StartAggregators(this ActorSystem system, NodeServices services, int shards) =>
        ClusterSharding
            .Get(system)
            .Start(
                Shards.Aggregators,
                id =>
                    Shards.IsPreparer(id) ? Props.Create(() => new PreparerActor(services))
                    : Shards.IsSeries(id) ? Props.Create(() => new SeriesActor(services))
                    : Props.Create(() => new AggregatorActor(id, services)),
                ClusterShardingSettings.Create(system),
                Shards.AggregatorExtractor(shards)
            );

    /// <summary>Starts this process's candidate for the singleton. It starts again whenever the database has failed it.</summary>
    public static void StartCoordinator(this ActorSystem system, IActorRef aggregators, CoordinatorServices services)
    {
        system.ActorOf(Props.Create(() => new MemberWatcher(services.Members)));
        var backoff = Backoff.OnStop(
            Props.Create(() => new CoordinatorActor(aggregators, services)),
            Role,
            minBackoff: TimeSpan.FromSeconds(1),
            maxBackoff: TimeSpan.FromSeconds(4),
            randomFactor: 0.1,
            maxNrOfRetries: Unlimited
        );
        system.ActorOf(
            ClusterSingletonManager.Props(
                BackoffSupervisor.Props(backoff),
                PoisonPill.Instance,
                ClusterSingletonManagerSettings.Create(system).WithRole(Role)
            ),
            Role
        );
    }

    /// <summary>A reference that reaches the singleton wherever it runs.</summary>
    public static IActorRef StartCoordinatorProxy(this ActorSystem system) =>
        system.ActorOf(
            ClusterSingletonProxy.Props($"/user/{Role}", ClusterSingletonProxySettings.Create(system).WithRole(Role)),
            $"{Role}-proxy"
        );
}
