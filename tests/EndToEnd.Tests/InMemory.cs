using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.EndToEnd.Tests;

internal static class InMemory
{
    /// <summary>What the library finds, with its warnings in the tool's words. The tool must write these very bytes.</summary>
    public static SweepResult Run(TimeSeries series, SweepSettings settings = null) =>
        Sweep.Run(series, settings).In(ToolWords.Anywhere);
}
