using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Upkeep;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Coordinator;

/// <summary>What a process keeps while its actors come and go, as they do when the database fails or it joins again.</summary>
internal sealed class CoordinatorServices
{
    /// <param name="database">The cluster's.</param>
    /// <param name="upkeep">The operator's rules.</param>
    /// <param name="log">Is given each event as it happens. Null in a local run, whose events are not stored either.</param>
    public CoordinatorServices(IDatabase database, UpkeepOptions upkeep, Action<RecentEvent>? log = null)
    {
        Upkeep = upkeep;
        Rows = new SweepRows(database);
        Events = new ClusterLog(log is null ? null : new EventStore(database), log);
        Members = new MemberRoll(Events);
        Database = new DatabaseWatch(database, Events);
    }

    public UpkeepOptions Upkeep { get; }

    public SweepRows Rows { get; }

    public ClusterLog Events { get; }

    public MemberRoll Members { get; }

    public DatabaseWatch Database { get; }

    public LoadHistory Load { get; } = new();
}
