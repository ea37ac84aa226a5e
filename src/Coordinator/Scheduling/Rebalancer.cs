using SdeCluster.Coordinator.Sweeps;

namespace SdeCluster.Coordinator.Scheduling;

/// <summary>Takes chains back from nodes, so that the scheduler can hand them out more evenly among nodes and sweeps.</summary>
internal sealed class Rebalancer(IReadOnlyDictionary<string, SweepWork> sweeps, LeaseTable leases)
{
    private static readonly TimeSpan s_shortestTurn = TimeSpan.FromSeconds(2);

    /// <param name="needy">The sweep whose chain would be handed out next, if any waits.</param>
    /// <param name="now">The time.</param>
    public void Review(SweepWork? needy, DateTimeOffset now)
    {
        foreach (var worker in leases.Workers.Values.Where(worker => worker.Keeping > worker.Threads))
        {
            RecallForPriority(worker);
        }

        foreach (var priority in leases.All.Select(lease => lease.Priority).Distinct().ToList())
        {
            RecallForIdleThreads(priority, now);
        }

        RecallForFairness(needy, now);
    }

    // With nothing left to hand out, a chain that shares a thread moves to one that has none, or only a lower chain.
    private void RecallForIdleThreads(int priority, DateTimeOffset now)
    {
        var idleThreads = leases.Available(now).Sum(worker => Math.Max(0, worker.Threads - worker.LoadFrom(priority)));
        var alreadyRecalled = leases.All.Count(lease => lease.Recalled && lease.Priority >= priority);
        for (var recalled = alreadyRecalled; recalled < idleThreads; recalled++)
        {
            if (
                MostCrowded(priority)?.Leases.FindLast(lease => !lease.Recalled && lease.Priority == priority)
                is not { } moving
            )
            {
                return;
            }

            leases.Recall(moving);
        }
    }

    // Higher chains are handed out as if the lower were not there. Those then leave, the lowest first.
    private void RecallForPriority(Worker worker)
    {
        var highest = worker.Leases.Max(lease => lease.Priority);
        var lower = worker.Leases.Where(lease => !lease.Recalled && lease.Priority < highest);
        foreach (var lease in lower.OrderBy(lease => lease.Priority).Take(worker.Keeping - worker.Threads).ToList())
        {
            leases.Recall(lease);
        }
    }

    // Long chains would hold every thread for hours, so a sweep with more than its share gives some up to its equals.
    private void RecallForFairness(SweepWork? needy, DateTimeOffset now)
    {
        if (needy is null || leases.All.Any(lease => lease.Recalled))
        {
            return;
        }

        var largest = sweeps
            .Values.Where(work => work.Ledger.Priority == needy.Ledger.Priority)
            .MaxBy(work => work.Running)!;
        var surplus = needy.Running == 0 ? (largest.Running + 1) / 2 : (largest.Running - needy.Running) / 2;
        var hadTheirTurn = leases.All.Where(lease => lease.Work == largest && now - lease.Granted > s_shortestTurn);
        foreach (var lease in hadTheirTurn.Take(Math.Min(surplus, needy.Waiting)))
        {
            leases.Recall(lease);
        }
    }

    private Worker? MostCrowded(int priority) =>
        leases
            .Workers.Values.Where(worker => worker.KeepingFrom(priority) > worker.Threads)
            .MaxBy(worker => (double)worker.KeepingFrom(priority) / worker.Threads);
}
