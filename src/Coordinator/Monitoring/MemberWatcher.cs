using Akka.Actor;
using Akka.Cluster;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>Keeps a coordinator's roll of members, whether it leads or not. So a standby sees the leader being lost.</summary>
internal sealed class MemberWatcher : ReceiveActor
{
    public MemberWatcher(MemberRoll roll)
    {
        roll.TakeAllForGone();
        Receive<ClusterEvent.IClusterDomainEvent>(change => roll.Apply(change, DateTimeOffset.UtcNow));
    }

    protected override void PreStart() =>
        Cluster
            .Get(Context.System)
            .Subscribe(
                Self,
                ClusterEvent.InitialStateAsEvents,
                typeof(ClusterEvent.IMemberEvent),
                typeof(ClusterEvent.IReachabilityEvent)
            );
}
