using System.Collections.Concurrent;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference;

/// <summary>Fits a series in memory, with no actors or files. The result is the one that <c>sde run</c> writes.</summary>
public static class Sweep
{
    /// <summary>Samples every model, compares them by their evidence, and summarises the best.</summary>
    /// <param name="series">The data.</param>
    /// <param name="settings">The models and the length of their chains; the defaults if null.</param>
    /// <param name="parallelism">Limits the threads, and can cancel the run. It never changes the result.</param>
    /// <exception cref="InvalidInputException">The series or the settings cannot be used.</exception>
    public static SweepResult Run(
        TimeSeries series,
        SweepSettings? settings = null,
        ParallelOptions? parallelism = null
    )
    {
        ArgumentNullException.ThrowIfNull(series);
        parallelism ??= new() { MaxDegreeOfParallelism = Environment.ProcessorCount };
        var analysis = new Analysis(series, settings ?? new());
        var models = Analysis.ModelsOf(analysis.Settings);
        var posteriors = new ModelPosterior[models.Length];
        var summaries = new ModelSummary[models.Length];
        Parallel.ForEach(
            Partitioner.Create(Enumerable.Range(0, models.Length).Reverse(), EnumerablePartitionerOptions.NoBuffering),
            parallelism,
            i =>
            {
                posteriors[i] = Sample(analysis, models[i], parallelism.CancellationToken);
                summaries[i] = posteriors[i].Summarise();
            }
        );
        return ResultBuilder
            .Build(
                analysis,
                summaries,
                id => Task.FromResult(posteriors[Array.IndexOf(models, id)]),
                build => Task.FromResult(build()),
                missing: []
            )
            .GetAwaiter()
            .GetResult();
    }

    internal static ModelPosterior Sample(Analysis analysis, ModelId id, CancellationToken cancellation = default) =>
        new(
            analysis,
            id,
            Enumerable
                .Range(0, analysis.Settings.Chains)
                .Select(replicate =>
                {
                    var chain = new Chain(analysis.Model(id).CreateSampler(replicate), analysis.Schedule);
                    var record = new ChainRecord(analysis.Schedule);
                    while (!chain.Finished)
                    {
                        cancellation.ThrowIfCancellationRequested();
                        chain.Advance(256);
                        if (chain.TakeBatch() is { } batch)
                        {
                            record.Append(batch, analysis.Schedule);
                        }
                    }

                    return record;
                })
        );
}
