using System.Collections.Concurrent;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>The models of one problem in this process, and what steers the proposals of them all. Each is made when first needed.</summary>
internal sealed class ModelSet(Problem problem)
{
    /// <summary>The random stream of a model's evidence. Its chains have those from 0 up.</summary>
    public const int EvidenceStream = -1;

    private readonly ConcurrentDictionary<ModelId, ISpectralModel> _models = [];

    private readonly Lazy<CutProposal> _cutProposal = new(() =>
        new CutProposal(
            problem.Partitions.HasMovingCuts
                ? ChangeScores.Weights(problem.Standardised, problem.Settings.ShortestSegment)
                : []
        )
    );

    public Problem Problem => problem;

    public CutProposal CutProposal => _cutProposal.Value;

    public ISpectralModel this[ModelId id] => _models.GetOrAdd(id, _ => id.Traits.Create(this, id));

    public RandomStream RandomStream(ModelId model, int stream) =>
        new(problem.Settings.Seed, (long)model.Kernel, model.Bases, stream);
}
