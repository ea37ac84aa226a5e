using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Sweeps;

/// <summary>
/// Decides how far each model of a series runs next. It reads only the summaries of completed rounds, so neither the order
/// of work nor a crash can change a decision.
/// </summary>
internal sealed class RoundPlanner
{
    // A first look may understate an evidence by this many of its errors, and by this much more for being one short chain.
    private const double ErrorsOfDoubt = 3;
    private const double NatsOfDoubt = 0.5;

    // First looks with no fully run neighbour may have this much of the weight between them.
    private const double UncarriedWeight = 0.02;

    // A length is doubled, or quadrupled if the figures are this far from their limits.
    private const double FarShort = 2;

    private readonly SweepSettings _settings;
    private readonly ModelSummary[] _models;
    private readonly ModelSelection _selection;
    private readonly int[] _lengths;
    private readonly double _logTotal;

    private RoundPlanner(SweepSettings settings, IReadOnlyList<ModelSummary> models)
    {
        _settings = settings;
        _models = ModelSelection.Weigh(models);
        _selection = new ModelSelection(_models);
        _lengths = [.. models.Select(model => model.Iterations!.Value)];
        _logTotal = LogSpace.Sum([.. models.Select(model => model.LogEvidence + LogPrior(model))]);
    }

    /// <summary>The models that run on, with their new lengths. The series is done when there are none.</summary>
    /// <param name="settings">Of the sweep.</param>
    /// <param name="summarised">Every model that has not failed, in sweep order.</param>
    public static Dictionary<ModelId, int> Next(
        SweepSettings settings,
        IEnumerable<(ModelId Id, ModelSummary Summary)> summarised
    )
    {
        var extended = new Dictionary<ModelId, int>();
        if (!settings.InRounds)
        {
            return extended;
        }

        // A study may have both likelihoods, whose evidences do not compare.
        foreach (var rivals in summarised.GroupBy(model => model.Id.Likelihood))
        {
            var planner = new RoundPlanner(settings, [.. rivals.Select(model => model.Summary)]);
            planner.LookAgain();
            planner.ExtendUnconverged();
            foreach (var (model, length) in rivals.Zip(planner._lengths))
            {
                if (length > model.Summary.Iterations)
                {
                    extended[model.Id] = length;
                }
            }
        }

        return extended;
    }

    // How many times too short a model's chains seem to be.
    private static double Shortfall(ModelSummary model)
    {
        var ess = Math.Min(model.EssBulk ?? 0, model.EssTail ?? double.PositiveInfinity);
        var ofRhat = ((model.Rhat ?? double.PositiveInfinity) - 1) / (Warnings.RhatLimit - 1);
        return Math.Max(Warnings.EssNeeded / ess, ofRhat);
    }

    // Gives all their chains to the models that a result shows, to each kernel's best, and to any that could have weight.
    private void LookAgain()
    {
        var leaders = _models.GroupBy(model => model.Kernel, (_, own) => own.MaxBy(model => model.LogEvidence));
        var shown = leaders.Append(_selection.Penalised).Concat(_selection.Splines.Take(1)).OfType<ModelSummary>();
        var hopeful = _models.Where(model => WeightAtBest(model) > Mixture.NegligibleWeight);
        foreach (var model in shown.Concat(hopeful))
        {
            RunTo(model, Rounds.SecondLook);
        }

        while (Uncarried() is var left && left.Sum(model => model.Probability) > UncarriedWeight)
        {
            RunTo(left.MaxBy(model => model.Probability)!, Rounds.SecondLook);
        }
    }

    private List<ModelSummary> Uncarried()
    {
        var full = _models.Where((_, m) => _lengths[m] > Rounds.FirstLook).ToList();
        return [.. _models.Except(full).Where(model => !full.Exists(other => Mixture.AreNear(model, other)))];
    }

    private double WeightAtBest(ModelSummary model)
    {
        // A log evidence is the mean log likelihood less a divergence, so that mean bounds it whatever its error.
        var highest = double.MinNumber(
            model.LogEvidence + (ErrorsOfDoubt * model.LogEvidenceError) + NatsOfDoubt,
            Math.Max(model.MeanLogLikelihood, model.LogEvidence)
        );

        // If the next M was run in full and came out higher, its chains may have found what this one chain missed.
        var place = Array.IndexOf(_models, model);
        foreach (var neighbour in new[] { place - 1, place + 1 }.Select(_models.ElementAtOrDefault))
        {
            if (neighbour?.Kernel == model.Kernel && !Rounds.HadFirstLookOnly(_settings, neighbour))
            {
                highest = Math.Max(highest, neighbour.LogEvidence);
            }
        }

        return Math.Exp(highest + LogPrior(model) - _logTotal);
    }

    private void ExtendUnconverged()
    {
        var optimal = _selection.Optimal;
        var behind = SweepResult.ShowsAverage(_settings)
            ? Mixture.Weighty(Mixture.Carriers(_settings, _models))
            : [optimal];
        foreach (var model in behind.Append(optimal).Where(model => !Rounds.HadFirstLookOnly(_settings, model)))
        {
            RunTo(model, _settings.Iterations);
        }

        var isConverged = ShownConvergence.Of(_settings, _models, optimal).IsConverged;
        var lagging = isConverged ? [] : Lagging(behind);
        foreach (var model in lagging.Append(optimal).Where(model => !Warnings.Converged(model)))
        {
            Extend(model, Shortfall(model) > FarShort ? 4 : 2);
        }

        // An evidence is bridged on the kept draws, so its error stops falling once those are thinned.
        foreach (var model in EvidenceWarnings.Doubtful(_settings, _models, optimal))
        {
            if (Schedule.Of(_settings, 2 * model.Iterations!.Value).Stride == 1)
            {
                Extend(model, 2);
            }
        }
    }

    // The heaviest, any whose chains sit apart, and those that add more than their share to the average's error.
    private static IEnumerable<ModelSummary> Lagging(List<ModelSummary> behind) =>
        behind.Where(
            (model, rank) =>
                rank == 0
                || model.Rhat is null or >= ShownConvergence.ApartFrom
                || model.Probability * Shortfall(model) > 1 - Mixture.NegligibleWeight
        );

    // The figures of a first look say little, so only a model that had all its chains is extended by them.
    private void Extend(ModelSummary model, int factor)
    {
        var length = model.Iterations!.Value;
        var schedule = Schedule.Of(_settings, length);
        var keptDraws = model.Chains * schedule.KeptCount;
        var keepsTooFew =
            schedule.Stride > 1 && keptDraws < FarShort * Warnings.EssNeeded && FarShort * model.EssBulk > keptDraws;
        if (!Rounds.HadFirstLookOnly(_settings, model) && !keepsTooFew)
        {
            RunTo(model, (int)Math.Min((long)factor * length, _settings.MaxIterations));
        }
    }

    private void RunTo(ModelSummary model, int length)
    {
        var place = Array.FindIndex(_models, other => other.Kernel == model.Kernel && other.Bases == model.Bases);
        _lengths[place] = Math.Max(_lengths[place], length);
    }

    private double LogPrior(ModelSummary model) => -Math.Log(_models.Count(other => other.Kernel == model.Kernel));
}
