using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Subject = SdeCluster.Protocol.Query.Types.Subject;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>Answers questions about sweeps and nodes. It changes nothing.</summary>
internal sealed class Overview(IReadOnlyDictionary<string, SweepWork> sweeps, Scheduler scheduler, ClusterView cluster)
{
    private const int MostListed = 2000;

    public Answer Answer(Query query, DateTimeOffset now) => (query.Subject, sweeps.GetValueOrDefault(query.Sweep)) switch
    {
        (Subject.Cluster, _) => Of(cluster.Status(scheduler.Workers)),
        (Subject.Sweeps, _) => Of(sweeps.Values.OrderByDescending(work => work.Ledger.Submitted).Take(MostListed).Select(work => work.Status(now) with { Series = [], Problems = [], Study = null })),
        (_, null) => SweepRules.NotFound(query.Sweep),
        (Subject.RunningChains, var work) => Of(scheduler.Leases.Where(lease => lease.Work == work).OrderBy(lease => lease.Chain).Take(10 * MostListed).Select(Describe)),
        (_, var work) => Of(work.Status(now)),
    };

    private static Answer Of<T>(T value) => new() { Text = Json.Write(value) };

    private static ChainStatus Describe(Lease lease) =>
        new(lease.Key.Model.Series + 1, lease.Key.Model.Id.Kernel, lease.Key.Model.Id.SplineBases, lease.Key.Replicate + 1, ChainState.Running, lease.Progress?.Iteration ?? 0)
        {
            Node = lease.Worker.Id,
            StartedFrom = lease.Progress?.StartedFrom,
            Checkpointed = lease.Progress?.Checkpointed,
            CheckpointTime = lease.Progress?.CheckpointUnixMilliseconds is > 0 and var saved ? DateTimeOffset.FromUnixTimeMilliseconds(saved) : null,
        };
}
