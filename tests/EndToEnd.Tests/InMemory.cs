using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.EndToEnd.Tests;

internal static class InMemory
{
    /// <summary>What <see cref="Sweep.Run"/> finds, before its warnings are reworded. The tool must write these very bytes.</summary>
    public static SweepResult Run(TimeSeries series, SweepSettings settings = null) =>
        new MemorySweep(new Analysis(series, settings ?? new())).Run(
            new() { MaxDegreeOfParallelism = Environment.ProcessorCount }
        );
}
