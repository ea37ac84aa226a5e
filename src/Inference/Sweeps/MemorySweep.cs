using System.Collections.Concurrent;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Sweeps;

/// <summary>Follows the <see cref="SweepAgenda"/> of one series in this process, round by round, and keeps everything in memory.</summary>
internal sealed class MemorySweep
{
    private const int IterationsInBatch = 32;

    private readonly Problem _problem;
    private readonly ModelSet _modelSet;
    private readonly ProgressMeter? _progress;
    private readonly ModelId[] _models;
    private readonly SweepAgenda _agenda;
    private readonly Lock _ending = new();
    private readonly int[] _lengths;
    private readonly ChainRecord?[] _records;
    private readonly SamplerState?[] _states;
    private readonly ModelPosterior?[] _posteriors;
    private readonly ModelSummary?[] _summaries;

    public MemorySweep(Problem problem, ProgressMeter? progress = null)
    {
        _progress = progress;
        _problem = problem;
        _modelSet = new ModelSet(problem);
        _models = problem.Settings.Models;
        _agenda = new SweepAgenda(seriesCount: 1, _models.Length, problem.Settings.Chains);
        _lengths = [.. _models.Select(_ => Rounds.FirstLength(problem.Settings))];
        _records = new ChainRecord?[_agenda.ChainCount];
        _states = new SamplerState?[_agenda.ChainCount];
        _posteriors = new ModelPosterior?[_agenda.JobCount];
        _summaries = new ModelSummary?[_agenda.JobCount];
    }

    /// <summary>Runs one chain from its start to the length of the settings.</summary>
    public static ChainRecord Sample(ModelSet models, ModelId id, int replicate, CancellationToken cancellation)
    {
        var settings = models.Problem.Settings;
        var schedule = Schedule.Of(settings, settings.ChainLength);
        var record = new ChainRecord(schedule);
        Continue(
            new Chain(models[id].CreateSampler(replicate), schedule),
            schedule,
            record,
            onAdvanced: null,
            cancellation
        );
        return record;
    }

    public SweepResult Run(ParallelOptions parallelism)
    {
        do
        {
            _progress?.BeginRound(ForeseenEffort());
            var waiting = _agenda.ChainsInOrder(series: 0).Where(chain => !HasEnded(chain));
            InParallel([.. waiting], parallelism, chain => RunChain(chain, parallelism.CancellationToken));
        } while (PlanRound());

        var result = Assemble(parallelism);
        _progress?.EndSeries();
        return result;
    }

    /// <summary>A model's draws, once the sweep has run.</summary>
    public ModelPosterior PosteriorOf(ModelId id) => _posteriors[Array.IndexOf(_models, id)]!;

    // Without buffering, each thread takes the next item in order.
    private static void InParallel<T>(List<T> items, ParallelOptions parallelism, Action<T> work) =>
        Parallel.ForEach(Partitioner.Create(items, EnumerablePartitionerOptions.NoBuffering), parallelism, work);

    private static void Continue(
        Chain chain,
        Schedule schedule,
        ChainRecord record,
        Action<int>? onAdvanced,
        CancellationToken cancellation
    )
    {
        record.Thin(schedule);
        while (!chain.Finished)
        {
            var from = chain.Sampler.Iteration;
            for (var i = 0; i < IterationsInBatch; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                chain.Advance(1);
            }

            if (chain.TakeBatch() is { } batch)
            {
                record.Append(batch, schedule);
            }

            onAdvanced?.Invoke(chain.Sampler.Iteration - from);
        }
    }

    private double CostOf(int job) => _models[job].Traits.Cost(_models[job]);

    // A series that is still at its screening run is expected to need a full one.
    private double ForeseenEffort()
    {
        var settings = _problem.Settings;
        var planned = _lengths.Select((length, job) => CostOf(job) * length * Rounds.ChainsAt(settings, length)).Sum();
        var isScreening = settings.InRounds && _summaries[0] is null;
        return planned + (isScreening ? Rounds.LeastCostAfterScreening(settings, _models) : 0);
    }

    // False if no model runs on. With one series, a job's number is its model's.
    private bool PlanRound()
    {
        var extended = RoundPlanner.Next(_problem.Settings, _models.Zip(_summaries.OfType<ModelSummary>()));
        foreach (var (model, length) in extended)
        {
            _lengths[Array.IndexOf(_models, model)] = length;
        }

        return extended.Count > 0;
    }

    private bool HasEnded(int chain)
    {
        var length = _lengths[_agenda.JobOf(chain)];
        return _agenda.ReplicateOf(chain) >= Rounds.ChainsAt(_problem.Settings, length)
            || _states[chain]?.Iteration == length;
    }

    private void RunChain(int chain, CancellationToken cancellation)
    {
        var job = _agenda.JobOf(chain);
        var schedule = Schedule.Of(_problem.Settings, _lengths[job]);
        var sampler = _modelSet[_models[job]].CreateSampler(_agenda.ReplicateOf(chain), _states[chain]);
        _records[chain] ??= new ChainRecord(schedule);
        void OnAdvanced(int iterations) => _progress?.Add(iterations * CostOf(job));

        Continue(new Chain(sampler, schedule), schedule, _records[chain]!, OnAdvanced, cancellation);

        // Under the lock, just one of a model's chains finds that it was the last.
        bool wasLast;
        lock (_ending)
        {
            _states[chain] = sampler.Save();
            wasLast = _agenda.CanSummarise(job, HasEnded);
        }

        if (wasLast)
        {
            var records = _agenda.ChainsOf(job).Select(each => _records[each]).OfType<ChainRecord>();
            _posteriors[job] = new ModelPosterior(_modelSet, _models[job], _lengths[job], records);
            _summaries[job] = _posteriors[job]!.Summarise();
        }
    }

    // The builder asks for its fits before it waits for any, since the draws are at hand. They are then made side by side.
    private SweepResult Assemble(ParallelOptions parallelism)
    {
        List<(Func<Fit> Build, TaskCompletionSource<Fit> Outcome)> fits = [];
        Task<Fit> Later(Func<Fit> build)
        {
            fits.Add((build, new TaskCompletionSource<Fit>()));
            return fits[^1].Outcome.Task;
        }

        ModelSummary[] summaries = [.. _summaries.OfType<ModelSummary>()];
        var result = ResultBuilder.Build(
            _problem,
            summaries,
            id => Task.FromResult(PosteriorOf(id)),
            Later,
            missing: []
        );
        InParallel(fits, parallelism, fit => fit.Outcome.SetResult(fit.Build()));
        return result.GetAwaiter().GetResult();
    }
}
