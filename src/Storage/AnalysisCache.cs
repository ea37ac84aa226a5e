using SdeCluster.Inference;
using SdeCluster.Inference.Partitions.Joint;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Storage;

/// <summary>One series of a sweep and its settings, as stored for the nodes.</summary>
internal sealed record SeriesInput(
    TimeSeries Series,
    SweepSettings Settings,
    StudyCase? Case = null,
    ChannelCuts? SharedCuts = null
);

/// <summary>The few series that a node is working on, each loaded and prepared once for all its chains.</summary>
internal sealed class AnalysisCache(BlobStore blobs)
{
    private const int Capacity = 8;

    private readonly RecentItems<Task<Analysis>> _recent = new(Capacity);

    /// <param name="sweep">The sweep's key.</param>
    /// <param name="series">The series' place in it.</param>
    /// <param name="inputKey">The key that the coordinator recorded with the sweep.</param>
    /// <param name="iterations">The present length of the chains, which a round or an extension changes.</param>
    public async Task<Analysis> Get(string sweep, int series, string inputKey, int iterations)
    {
        var inputId = BlobStore.InputId(sweep, series, inputKey);
        var analysis = await _recent.Get(inputId, () => Task.Run(() => Load(inputId))).ConfigureAwait(false);
        return analysis.WithIterations(iterations);
    }

    private async Task<Analysis> Load(string inputId)
    {
        var stored = await blobs.Get(inputId);
        var input = Json.Read<SeriesInput>(stored.Span);

        // Replicates of a study must not share their chains' random numbers, or their errors would be correlated.
        var seed = input.Case is { } one ? StudyDesign.SeedOf(one, input.Settings.Seed) : input.Settings.Seed;
        var settings = input.Settings with { Seed = seed };
        var analysis = new Analysis(input.Series, settings) { Case = input.Case, SharedCuts = input.SharedCuts };

        // The plan can take seconds. It is made here, so that no actor has to wait for it.
        _ = analysis.Plan;
        _ = analysis.Samples;
        return analysis;
    }
}
