using System.Collections.Concurrent;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Sweeps;

/// <summary>Follows the <see cref="SweepAgenda"/> of one series on the thread pool, round by round, and keeps everything in memory.</summary>
internal sealed class MemorySweep
{
    private const int IterationsBetweenCancellationChecks = 32;

    private readonly Analysis _analysis;
    private readonly ModelId[] _models;
    private readonly SweepAgenda _agenda;
    private readonly Lock _ending = new();
    private readonly int[] _lengths;
    private readonly ChainRecord?[] _records;
    private readonly SamplerState?[] _states;
    private readonly ModelPosterior?[] _posteriors;
    private readonly ModelSummary?[] _summaries;
    private readonly List<Pool>[] _pools;

    public MemorySweep(Analysis analysis)
    {
        _analysis = analysis;
        _models = Analysis.ModelsOf(analysis.Settings);
        _agenda = new SweepAgenda(seriesCount: 1, _models.Length, analysis.Settings.Chains);
        _lengths = [.. _models.Select(_ => Rounds.FirstLength(analysis.Settings))];
        _records = new ChainRecord?[_agenda.ChainCount];
        _states = new SamplerState?[_agenda.ChainCount];
        _posteriors = new ModelPosterior?[_agenda.JobCount];
        _summaries = new ModelSummary?[_agenda.JobCount];
        _pools = [.. _models.Select(_ => new List<Pool>())];
    }

    /// <summary>Runs one chain from its start to its end.</summary>
    public static ChainRecord Sample(Analysis analysis, ModelId id, int replicate, CancellationToken cancellation)
    {
        var record = new ChainRecord(analysis.Schedule);
        var chain = new Chain(analysis.Model(id).CreateSampler(replicate), analysis.Schedule);
        Continue(chain, analysis.Schedule, record, cancellation);
        return record;
    }

    public SweepResult Run(ParallelOptions parallelism)
    {
        do
        {
            // Without buffering, each thread takes the next chain in order.
            var waiting = _agenda.ChainsInOrder().Where(chain => !HasEnded(chain)).ToList();
            var oneAtATime = Partitioner.Create(waiting, EnumerablePartitionerOptions.NoBuffering);
            Parallel.ForEach(oneAtATime, parallelism, chain => RunChain(chain, parallelism.CancellationToken));
        } while (PlanRound());

        return Assemble();
    }

    private static void Continue(Chain chain, Schedule schedule, ChainRecord record, CancellationToken cancellation)
    {
        record.Thin(schedule);
        while (!chain.Finished)
        {
            cancellation.ThrowIfCancellationRequested();
            chain.Advance(IterationsBetweenCancellationChecks);
            if (chain.TakeBatch() is { } batch)
            {
                record.Append(batch, schedule);
            }
        }
    }

    // False if no model runs on. With one series, a job's number is its model's.
    private bool PlanRound()
    {
        var extended = RoundPlanner.Next(_analysis.Settings, _models.Zip(_summaries.OfType<ModelSummary>()));
        foreach (var (model, length) in extended)
        {
            var job = Array.IndexOf(_models, model);
            _lengths[job] = length;
            if (Pool.Of(_analysis.Settings, _posteriors[job]!, _summaries[job]!) is { } pool)
            {
                _pools[job].Add(pool);
            }
        }

        return extended.Count > 0;
    }

    private bool HasEnded(int chain)
    {
        var length = _lengths[_agenda.JobOf(chain)];
        return _agenda.ReplicateOf(chain) >= Rounds.ChainsAt(_analysis.Settings, length)
            || _states[chain]?.Iteration == length;
    }

    private void RunChain(int chain, CancellationToken cancellation)
    {
        var job = _agenda.JobOf(chain);
        var analysis = _analysis.WithIterations(_lengths[job]);
        var sampler = analysis.Model(_models[job]).CreateSampler(_agenda.ReplicateOf(chain), _states[chain]);
        _records[chain] ??= new ChainRecord(analysis.Schedule);
        Continue(new Chain(sampler, analysis.Schedule, _pools[job]), analysis.Schedule, _records[chain]!, cancellation);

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
            _posteriors[job] = new ModelPosterior(analysis, _models[job], records);
            _summaries[job] = _posteriors[job]!.Summarise();
        }
    }

    // The builder can wait for a database. Here every task is complete when it is made, so nothing blocks.
    private SweepResult Assemble()
    {
        Task<ModelPosterior> DrawsOf(ModelId id) => Task.FromResult(_posteriors[Array.IndexOf(_models, id)]!);

        ModelSummary[] summaries = [.. _summaries.OfType<ModelSummary>()];
        var result = ResultBuilder.Build(_analysis, summaries, DrawsOf, build => Task.FromResult(build()), missing: []);
        return result.GetAwaiter().GetResult();
    }
}
