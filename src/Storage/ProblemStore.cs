using Google.Protobuf;
using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Upgrades;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;

namespace SdeCluster.Storage;

/// <summary>One series of a sweep and its settings, as they were submitted.</summary>
/// <param name="Series">Before its transforms.</param>
/// <param name="Settings">The sweep's.</param>
/// <param name="Case">The truth behind it, if it is part of a study.</param>
/// <param name="SharedCuts">Only format 2 kept a channel's cuts here.</param>
internal sealed record SeriesInput(
    TimeSeries Series,
    SweepSettings Settings,
    StudyCase? Case = null,
    ChannelCuts? SharedCuts = null
)
{
    /// <summary>Replicates of a study must not share their chains' random numbers, or their errors would be correlated.</summary>
    internal SweepSettings OwnSettings =>
        Case is null ? Settings : Settings with { Seed = StudyDesign.SeedOf(Case, Settings.Seed) };
}

/// <summary>A problem in a node's memory, with its models and, in a study, the truth.</summary>
internal sealed record LoadedProblem(ModelSet Models, StudyCase? Case)
{
    public Problem Problem => Models.Problem;
}

/// <summary>Stores each series' problem, and keeps the few that this node is working on in memory.</summary>
internal sealed class ProblemStore(BlobStore blobs)
{
    private const int Capacity = 8;

    private readonly RecentItems<Task<LoadedProblem>> _recent = new(Capacity);

    public async Task<SeriesInput> Input(string sweep, int series, string inputKey) =>
        Json.Read<SeriesInput>((await blobs.Get(BlobStore.InputId(sweep, series, inputKey))).Span);

    /// <param name="sweep">The sweep's key.</param>
    /// <param name="series">The series' place in it.</param>
    /// <param name="key">As in <see cref="SeriesPrepared"/>.</param>
    /// <param name="inputKey">That of the series which it was made from.</param>
    /// <param name="loaded">The problem. This node's chains then need not read it back.</param>
    public async Task Put(string sweep, int series, string key, string inputKey, LoadedProblem loaded)
    {
        var id = IdOf(sweep, series, key);
        await blobs.Put(id, loaded.Problem.Preparation.Pack(inputKey).ToByteArray(), compresses: true);
        await _recent.Get(id, () => Task.FromResult(loaded));
    }

    public Task<LoadedProblem> Get(ModelKey model) => Get(model.Sweep, model.Series, model.Problem);

    public Task<LoadedProblem> Get(string sweep, int series, string key) =>
        _recent.Get(IdOf(sweep, series, key), () => Task.Run(() => Load(sweep, series, key)));

    /// <summary>A problem that is kept only in memory, under this name.</summary>
    public Task<LoadedProblem> Unstored(string name, Func<Task<LoadedProblem>> make) =>
        _recent.Get(name, () => Task.Run(make));

    public async Task<StoredPreparation> Stored(string sweep, int series, string key) =>
        StoredPreparation.Parser.ParseFrom((await blobs.Get(IdOf(sweep, series, key))).Span);

    private static string IdOf(string sweep, int series, string key) => $"problem-{sweep}_{series}_{key}";

    private async Task<LoadedProblem> Load(string sweep, int series, string key)
    {
        var stored = await Stored(sweep, series, key);
        var input = await Input(sweep, series, stored.InputKey);
        var problem = Problem.Restore(input.Series, input.OwnSettings, stored.Unpack());
        return new LoadedProblem(new ModelSet(problem), input.Case);
    }
}
