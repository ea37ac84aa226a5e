using SdeCluster.Inference;
using SdeCluster.Inference.Models;

namespace SdeCluster.Protocol;

/// <summary>One model of one series of a sweep. Its text names its aggregator, in the cluster and in the database.</summary>
internal sealed partial class ModelKey
{
    public ModelId Id => new((Kernel)Kernel, Bases, (Likelihood)Likelihood);

    public string Text => $"{Sweep}_{Series}_{Kernel}_{Bases}_{Likelihood}{(Problem == "" ? "" : $"_{Problem}")}";

    public static ModelKey Of(string sweep, int series, string problem, ModelId id) =>
        new()
        {
            Sweep = sweep,
            Series = series,
            Problem = problem,
            Kernel = (int)id.Kernel,
            Bases = id.Bases,
            Likelihood = (int)id.Likelihood,
        };

    public static string PersistenceId(string text) => $"model-{text}";
}

/// <summary>One replicate chain of a model. Its text names its actor, in the cluster and in the database.</summary>
internal sealed partial class ChainKey
{
    public string Text => $"{Model.Text}_{Replicate}";

    public static string PersistenceId(string text) => $"chain-{text}";
}
