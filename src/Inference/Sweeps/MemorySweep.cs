using System.Collections.Concurrent;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Sweeps;

/// <summary>Follows the <see cref="SweepAgenda"/> of one series on the thread pool, and keeps everything in memory.</summary>
internal sealed class MemorySweep
{
    private const int OnlySeries = 0;
    private const int IterationsBetweenCancellationChecks = 256;

    private readonly Analysis _analysis;
    private readonly ModelId[] _models;
    private readonly SweepAgenda _agenda;
    private readonly Lock _ending = new();
    private readonly ChainRecord?[] _chains;
    private readonly ModelPosterior?[] _posteriors;
    private readonly ModelSummary?[] _summaries;

    public MemorySweep(Analysis analysis)
    {
        _analysis = analysis;
        _models = Analysis.ModelsOf(analysis.Settings);
        _agenda = new SweepAgenda(seriesCount: 1, _models.Length, analysis.Settings.Chains);
        _chains = new ChainRecord?[_agenda.ChainCount];
        _posteriors = new ModelPosterior?[_agenda.JobCount];
        _summaries = new ModelSummary?[_agenda.JobCount];
    }

    /// <summary>Runs one chain from its start to its end.</summary>
    public static ChainRecord Sample(Analysis analysis, ModelId id, int replicate, CancellationToken cancellation)
    {
        var chain = new Chain(analysis.Model(id).CreateSampler(replicate), analysis.Schedule);
        var record = new ChainRecord(analysis.Schedule);
        while (!chain.Finished)
        {
            cancellation.ThrowIfCancellationRequested();
            chain.Advance(IterationsBetweenCancellationChecks);
            if (chain.TakeBatch() is { } batch)
            {
                record.Append(batch, analysis.Schedule);
            }
        }

        return record;
    }

    public SweepResult Run(ParallelOptions parallelism)
    {
        SweepResult? result = null;
        while (!_agenda.IsDone(_ => result is not null))
        {
            // Without buffering, each thread takes the next chain in order.
            var waiting = _agenda.ChainsInOrder().Where(chain => !HasEnded(chain)).ToList();
            var oneAtATime = Partitioner.Create(waiting, EnumerablePartitionerOptions.NoBuffering);
            Parallel.ForEach(oneAtATime, parallelism, chain => RunChain(chain, parallelism.CancellationToken));
            if (_agenda.CanAssemble(OnlySeries, job => _summaries[job] is not null))
            {
                result = Assemble();
            }
        }

        return result!;
    }

    private bool HasEnded(int chain) => _chains[chain] is not null;

    private ModelId ModelOf(int job) => _models[_agenda.ModelOf(job)];

    private void RunChain(int chain, CancellationToken cancellation)
    {
        var job = _agenda.JobOf(chain);
        var record = Sample(_analysis, ModelOf(job), _agenda.ReplicateOf(chain), cancellation);

        // Under the lock, just one of a model's chains finds that it was the last.
        bool wasLast;
        lock (_ending)
        {
            _chains[chain] = record;
            wasLast = _agenda.CanSummarise(job, HasEnded);
        }

        if (wasLast)
        {
            Summarise(job);
        }
    }

    private void Summarise(int job)
    {
        var chains = _agenda.ChainsOf(job).Select(chain => _chains[chain]!);
        var posterior = new ModelPosterior(_analysis, ModelOf(job), chains);
        _posteriors[job] = posterior;
        _summaries[job] = posterior.Summarise();
    }

    // The builder can wait for a database. Here every task is complete when it is made, so nothing blocks.
    private SweepResult Assemble()
    {
        Task<ModelPosterior> DrawsOf(ModelId id) =>
            Task.FromResult(_posteriors[_agenda.Job(OnlySeries, Array.IndexOf(_models, id))]!);

        ModelSummary[] summaries = [.. _agenda.JobsOf(OnlySeries).Select(job => _summaries[job]!)];
        var result = ResultBuilder.Build(_analysis, summaries, DrawsOf, build => Task.FromResult(build()), missing: []);
        return result.GetAwaiter().GetResult();
    }
}
