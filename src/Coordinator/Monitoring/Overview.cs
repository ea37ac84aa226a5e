using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Subject = SdeCluster.Protocol.Query.Types.Subject;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>Answers questions about sweeps and nodes. It changes nothing.</summary>
internal sealed class Overview(
    SweepRegister register,
    Scheduler scheduler,
    SweepSizes sizes,
    LoadHistory load,
    string self
)
{
    private const int MostListed = 2000;
    private const int MostChainsListed = 20_000;

    public Answer Answer(Query query, DateTimeOffset now) =>
        query.Subject switch
        {
            Subject.Cluster => Of(Load()),
            Subject.Identity => Of(register.IdentityOf(query.Sweep)),
            Subject.LoadOverTime => Of(load.Samples()),
            Subject.Timeline => Of(Timeline()),
            Subject.Sweeps => Of(new SweepList(register, sizes).Page(Json.Read<SweepListing>(query.ListingJson), now)),
            _ => AboutSweep(query, now),
        };

    private static Answer Of<T>(T value) => new() { Text = Json.Write(value) };

    private static SeriesGrid Grid(SweepWork work, int series)
    {
        var agenda = work.Ledger.Agenda;
        var jobs = agenda.JobsOf(series).ToList();
        var chains = jobs.SelectMany(agenda.ChainsOf).ToList();
        int DigitOf(int chain) =>
            work.Ledger.LengthOfChain(chain) == 0 ? SeriesGrid.NotNeeded : (int)work.StateOf(chain);
        var digits = string.Concat(chains.Select(DigitOf));
        return new SeriesGrid(
            chains[0],
            work.Ledger.Settings.Chains,
            digits,
            [.. jobs.Select(job => GridModelOf(work, job))]
        );
    }

    private static GridModel GridModelOf(SweepWork work, int job)
    {
        var model = work.Ledger.ModelOf(job).Id;
        var stored = work.Ledger.SummaryOf(job);
        var summary = stored is { Error: "" } ? work.Parse(stored) : null;
        return new GridModel(model.Kernel, model.SplineBases, model.Likelihood, summary);
    }

    private static ChainStatus WithProgress(ChainStatus status, ChainProgress progress)
    {
        var saved = progress.CheckpointUnixMilliseconds;
        var moves = new MoveTally { Counts = [.. progress.Moves] };
        double[] logPosteriors = [.. progress.Trace.Select(value => (double)value)];
        return status with
        {
            StartedFrom = progress.StartedFrom,
            Checkpointed = progress.Checkpointed,
            CheckpointTime = saved > 0 ? DateTimeOffset.FromUnixTimeMilliseconds(saved) : null,
            Acceptance = moves.Acceptance().ToDictionary(move => Names.Of(move.Key), move => move.Value),
            Trace = new ChainTrace([.. progress.TraceIterations], [logPosteriors]),
        };
    }

    private Answer AboutSweep(Query query, DateTimeOffset now)
    {
        if (!register.All.TryGetValue(query.Sweep, out var work))
        {
            return SweepRules.NotFound(query.Sweep, register.Generations.GetValueOrDefault(query.Sweep));
        }

        var index = query.Index;
        return query.Subject switch
        {
            Subject.Sweep => Of(work.Status(now) with { StoredBytes = sizes.Of(work.Ledger.Key) }),
            Subject.RunningChains => Of(RunningChains(work)),
            Subject.Series when index >= 0 && index < work.Ledger.SeriesCount => Of(work.StatusOf(index)),
            Subject.StoredSeries when index >= 0 && index < work.Ledger.SeriesCount => Of(work.Ledger.RowsOf(index)),
            Subject.Series or Subject.StoredSeries => new Answer
            {
                Refusal = Protocol.Answer.Types.Refusal.NotFound,
                Text = $"Sweep '{query.Sweep}' has no series {index + 1}.",
            },
            Subject.Grid when index >= 0 && index < work.Ledger.SeriesCount => Of(Grid(work, index)),
            Subject.Chain when index >= 0 && index < work.Ledger.ChainCount => Of(Describe(work, index)),
            _ => new Answer
            {
                Refusal = Protocol.Answer.Types.Refusal.NotFound,
                Text = $"Sweep '{query.Sweep}' has no such series or chain.",
            },
        };
    }

    private IEnumerable<Stint> Timeline()
    {
        var running = scheduler
            .Leases.Take(MostListed)
            .Select(lease => ChainLog.StintOf(lease, lease.Renewed, StintOutcome.Running));
        return scheduler.Log.Stints.Concat(running).OrderBy(stint => stint.Start);
    }

    private ClusterLoad Load()
    {
        static NodeLoad LoadOf(Worker worker) =>
            new(
                worker.Threads,
                worker.Leases.Count,
                worker.Report.MemoryBytes,
                Math.Round(worker.Report.IterationsPerSecond)
            );

        return new ClusterLoad(self, scheduler.Workers.ToDictionary(entry => entry.Key, entry => LoadOf(entry.Value)));
    }

    private IEnumerable<ChainStatus> RunningChains(SweepWork work) =>
        scheduler
            .Leases.Where(lease => lease.Work == work)
            .Select(lease => lease.Chain)
            .Order()
            .Take(MostChainsListed)
            .Select(chain => Describe(work, chain) with { Acceptance = null, Trace = null });

    private ChainStatus Describe(SweepWork work, int chain)
    {
        var key = work.Ledger.ChainOf(chain);
        var lease = scheduler.LeaseOf(key);
        var history = scheduler.Log.Of(key);
        var progress = lease is null ? history?.Progress : lease.Progress;
        var iteration = lease is null ? work.IterationOf(chain) : progress?.Iteration ?? 0;
        var stints = (history?.Stints ?? 0) + (lease is null ? 0 : 1);
        var status = new ChainStatus(
            key.Model.Series + 1,
            key.Model.Id.Kernel,
            key.Model.Id.SplineBases,
            key.Replicate + 1,
            work.StateOf(chain),
            iteration
        )
        {
            Iterations = work.Ledger.LengthOfChain(chain),
            Node = lease?.Worker.Id ?? history?.Node,
            Restarts = Math.Max(0, stints - 1),
            Error = work.Ledger.CauseOfAbandoning(chain) ?? history?.Error,
        };
        return progress is null ? status : WithProgress(status, progress);
    }
}
