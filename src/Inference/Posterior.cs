using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference;

/// <summary>A sweep's result, with the draws behind it. It holds them all in memory, so keep only <see cref="Summary"/> of many.</summary>
public sealed class Posterior
{
    private readonly Problem _problem;
    private readonly Func<ModelId, ModelPosterior> _posteriorOf;

    internal Posterior(SweepResult summary, Problem problem, Func<ModelId, ModelPosterior> posteriorOf)
    {
        Summary = summary;
        _problem = problem;
        _posteriorOf = posteriorOf;
    }

    /// <summary>What <see cref="Sweep.Run"/> returns.</summary>
    public SweepResult Summary { get; }

    /// <summary>The kept draws of one model. In rounds, a model without weight has only one short chain.</summary>
    /// <param name="model">One of <see cref="SweepResult.Models"/>; the optimal one if null.</param>
    /// <exception cref="ArgumentException">It is not a model of this sweep.</exception>
    public Draws DrawsOf(ModelSummary? model = null)
    {
        model ??= Summary.Models.First(one => one.IsOf(Summary.Optimal));
        if (!Summary.Models.Contains(model))
        {
            throw new ArgumentException("Give one of Summary.Models.", nameof(model));
        }

        return new Draws(model, _problem, _posteriorOf(ModelSelection.IdOf(model, Summary.Likelihood)));
    }
}
