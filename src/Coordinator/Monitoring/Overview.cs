using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Subject = SdeCluster.Protocol.Query.Types.Subject;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>Answers questions about sweeps and nodes. It changes nothing.</summary>
internal sealed class Overview(IReadOnlyDictionary<string, SweepWork> sweeps, Scheduler scheduler, ClusterView cluster)
{
    private const int MostListed = 2000;

    public Answer Answer(Query query, DateTimeOffset now) =>
        (query.Subject, sweeps.GetValueOrDefault(query.Sweep)) switch
        {
            (Subject.Cluster, _) => Of(cluster.Status(scheduler.Workers)),
            (Subject.Timeline, _) => Of(
                scheduler
                    .Log.Stints.Concat(
                        scheduler
                            .Leases.Take(MostListed)
                            .Select(lease => ChainLog.StintOf(lease, lease.Renewed, StintOutcome.Running))
                    )
                    .OrderBy(stint => stint.Start)
            ),
            (Subject.Sweeps, _) => Of(
                sweeps
                    .Values.OrderByDescending(work => work.Ledger.Submitted)
                    .Take(MostListed)
                    .Select(work => work.Status(now) with { Series = [], Problems = [], Notes = [], Study = null })
            ),
            (_, null) => SweepRules.NotFound(query.Sweep),
            (Subject.RunningChains, var work) => Of(
                scheduler
                    .Leases.Where(lease => lease.Work == work)
                    .Select(lease => lease.Chain)
                    .Order()
                    .Take(10 * MostListed)
                    .Select(chain => Describe(work, chain) with { Acceptance = null, Trace = null })
            ),
            (Subject.Grid, var work) when query.Index >= 0 && query.Index < work.Ledger.SeriesCount => Of(
                Grid(work, query.Index)
            ),
            (Subject.Chain, var work) when query.Index >= 0 && query.Index < work.Ledger.ChainCount => Of(
                Describe(work, query.Index)
            ),
            (Subject.Sweep, var work) => Of(work.Status(now)),
            _ => new()
            {
                Refusal = Protocol.Answer.Types.Refusal.NotFound,
                Text = $"Sweep '{query.Sweep}' has no such series or chain.",
            },
        };

    private static Answer Of<T>(T value) => new() { Text = Json.Write(value) };

    private static SeriesGrid Grid(SweepWork work, int series)
    {
        var ledger = work.Ledger;
        var count = ledger.Models.Length * ledger.Settings.Chains;
        return new(
            series * count,
            ledger.Settings.Chains,
            string.Concat(
                Enumerable.Range(series * count, count).Select(chain => (char)('0' + (int)work.StateOf(chain)))
            ),
            [
                .. ledger.Models.Select(
                    (model, m) =>
                        new GridModel(
                            model.Kernel,
                            model.SplineBases,
                            model.Likelihood,
                            ledger.SummaryOf((series * ledger.Models.Length) + m) is { Error: "" } summary
                                ? work.Parse(summary)
                                : null
                        )
                ),
            ]
        );
    }

    private ChainStatus Describe(SweepWork work, int chain)
    {
        var key = work.Ledger.ChainOf(chain);
        var (lease, history) = (scheduler.LeaseOf(key), scheduler.Log.Of(key));
        var progress = lease is null ? history?.Progress : lease.Progress;
        return new(
            key.Model.Series + 1,
            key.Model.Id.Kernel,
            key.Model.Id.SplineBases,
            key.Replicate + 1,
            work.StateOf(chain),
            lease is null ? work.IterationOf(chain) : progress?.Iteration ?? 0
        )
        {
            Node = lease?.Worker.Id ?? history?.Node,
            StartedFrom = progress?.StartedFrom,
            Checkpointed = progress?.Checkpointed,
            CheckpointTime = progress?.CheckpointUnixMilliseconds is > 0 and var saved
                ? DateTimeOffset.FromUnixTimeMilliseconds(saved)
                : null,
            Restarts = Math.Max(0, (history?.Stints ?? 0) - (lease is null ? 1 : 0)),
            Error = work.Ledger.CauseOfAbandoning(chain) ?? history?.Error,
            Acceptance = progress is null
                ? null
                : new MoveTally { Counts = [.. progress.Moves] }
                    .Acceptance()
                    .ToDictionary(move => Names.Of(move.Key), move => move.Value),
            Trace = progress is null
                ? null
                : new(
                    [.. progress.TraceIterations],
                    [
                        [.. progress.Trace.Select(value => (double)value)],
                    ]
                ),
        };
    }
}
