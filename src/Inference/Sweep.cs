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
        parallelism ??= new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        var analysis = new Analysis(series, settings ?? new SweepSettings());
        return new MemorySweep(analysis).Run(parallelism);
    }

    /// <summary>Runs one model's chains, one after another.</summary>
    internal static ModelPosterior Sample(Analysis analysis, ModelId id, CancellationToken cancellation = default)
    {
        var chains = Enumerable
            .Range(0, analysis.Settings.Chains)
            .Select(replicate => MemorySweep.Sample(analysis, id, replicate, cancellation));
        return new ModelPosterior(analysis, id, chains);
    }
}
