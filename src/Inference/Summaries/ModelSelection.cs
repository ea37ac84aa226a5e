using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Chooses among models by their evidence. They come in sweep order, so a tie goes to the smaller M.</summary>
internal sealed class ModelSelection
{
    private const double ErrorsOfATie = 2;

    public ModelSelection(IReadOnlyList<ModelSummary> models)
    {
        Splines = [.. models.Where(model => KernelTraits.Of(model.Kernel).SweepsBases)];
        Optimal = models
            .GroupBy(model => model.Kernel)
            .Select(own => Best([.. own], model => model.LogEvidence)!)
            .MaxBy(model => model.LogEvidence)!;
        if (Splines is [var first, .., var last])
        {
            PenaltySlope = Math.Max(
                0,
                (last.LogEvidence - first.LogEvidence) / (last.Bases!.Value - first.Bases!.Value)
            );
        }

        // The ends tie by construction, and rounding must not break that tie.
        Penalised = Best(Splines, model =>
            Math.Round(
                model.LogEvidence
                    - Splines[0].LogEvidence
                    - (PenaltySlope * (model.Bases!.Value - Splines[0].Bases!.Value)),
                8
            )
        );
    }

    public IReadOnlyList<ModelSummary> Splines { get; }

    public ModelSummary Optimal { get; }

    /// <summary>The spline that maximises L(M).</summary>
    public ModelSummary? OptimalSpline => Best(Splines, model => model.LogEvidence);

    /// <summary>The spline that maximises L(M) − a·M.</summary>
    public ModelSummary? Penalised { get; }

    /// <summary>a: the slope of L between the ends of the swept range, or 0 if that is negative.</summary>
    public double PenaltySlope { get; }

    /// <summary>
    /// Among one kernel's models, that with the highest score. Of many short runs one is always highest by luck, so a model
    /// that was run further is preferred while it is within their errors. Null if there are no models.
    /// </summary>
    private static ModelSummary? Best(IReadOnlyList<ModelSummary> models, Func<ModelSummary, double> score)
    {
        if (models.MaxBy(score) is not { } highest)
        {
            return null;
        }

        // A larger error than the leader's counts for no more, or a model would win by being ill known.
        bool Ties(ModelSummary model)
        {
            var error = double.Hypot(
                highest.LogEvidenceError,
                Math.Min(model.LogEvidenceError, highest.LogEvidenceError)
            );
            return score(highest) - score(model) < ErrorsOfATie * error;
        }

        return models
            .Where(Ties)
            .Append(highest)
            .OrderByDescending(model => model.Iterations)
            .ThenByDescending(score)
            .First();
    }

    /// <summary>The models with their probabilities. A kernel's prior weight is shared among its rows, so that having many gains it nothing.</summary>
    public static ModelSummary[] Weigh(IReadOnlyList<ModelSummary> models)
    {
        var highest = models.Max(model => model.LogEvidence);
        double[] weights =
        [
            .. models.Select(model =>
                Math.Exp(model.LogEvidence - highest) / models.Count(other => other.Kernel == model.Kernel)
            ),
        ];
        var total = weights.Sum();
        return [.. models.Zip(weights, (model, weight) => model with { Probability = weight / total })];
    }

    public static ModelId IdOf(ModelSummary model, Likelihood likelihood) =>
        new(model.Kernel, model.Bases ?? 0, likelihood);

    public static string Describe(ModelId model) =>
        model.Traits.SweepsBases ? $"M = {model.Bases}" : NameOf(model.Kernel);

    /// <summary>A kernel's name within a sentence.</summary>
    public static string NameOf(Kernel kernel) => kernel == Kernel.Arma ? "ARMA" : Names.Of(kernel);
}
