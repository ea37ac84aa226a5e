using Akka.Actor;
using Akka.Cluster.Sharding;
using SdeCluster.Protocol.Routing;
using SdeCluster.Storage;

namespace SdeCluster.ChainNode;

/// <summary>Adds the sampling side to an actor system.</summary>
public static class ChainHosting
{
    /// <summary>Starts this process's region of chains and the actor that speaks for it.</summary>
    public static IActorRef StartChains(
        this ActorSystem system,
        string node,
        int threads,
        TimeSpan checkpointInterval,
        NodeServices services,
        IActorRef coordinator,
        IActorRef aggregators
    )
    {
        var chains = ClusterSharding
            .Get(system)
            .Start(
                Shards.Chains,
                id => Props.Create(() => new ChainActor(id, services, aggregators, checkpointInterval)),
                ClusterShardingSettings.Create(system).WithPassivateIdleAfter(TimeSpan.Zero),
                new Shards.ChainExtractor(node),
                new Shards.RequesterAllocation(),
                PoisonPill.Instance
            );
        return system.ActorOf(Props.Create(() => new NodeActor(node, threads, coordinator, chains)), "node");
    }

    /// <summary>Asks the actor that <see cref="StartChains"/> returned to checkpoint and stop its chains.</summary>
    public static Task Drain(IActorRef node, TimeSpan patience) => node.Ask(NodeActor.Signal.Drain, patience);
}
