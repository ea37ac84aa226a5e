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
    // A screening run may understate an evidence by this many of its errors, and by this much more for being one short chain.
    private const double ErrorsOfDoubt = 2;
    private const double NatsOfDoubt = 0.25;

    // Near an M that runs in full, the errors count for at most this. Any more would show in that neighbour, and spread from it.
    private const double NatsOfErrorNearby = 0.6;

    // The best spline gets all its chains unless it is this far behind. Another kernel always does: it has no neighbours to vouch for it.
    private const double NatsOfHope = 20;

    // Screening runs with no fully run neighbour may have this much of the weight between them.
    private const double UncarriedWeight = 0.02;

    // Chains are extended a little further than their figures ask, and within these factors, since those figures are rough.
    private const double Margin = 1.25;
    private const double LeastGrowth = 1.5;
    private const double MostGrowth = 4;
    private const int LengthStep = 64;

    // Once chains have this share of the ceiling, they at most double, and stop if they would need this many times the ceiling.
    private const double LateShare = 0.125;
    private const double LateGrowth = 2;
    private const double CeilingsOfFutility = 4;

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
            planner.PromoteContenders();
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

    // Gives all their chains to the models that could have weight, and a longer screening run to those that a result shows.
    private void PromoteContenders()
    {
        foreach (var own in _models.GroupBy(model => model.Kernel))
        {
            var leader = own.MaxBy(model => model.LogEvidence)!;
            var isHopeless = KernelTraits.Of(own.Key).SweepsBases && WeightAtBest(leader) < Math.Exp(-NatsOfHope);
            var length = isHopeless ? Rounds.LongScreeningLength : Rounds.ShortestFullRun;
            if (own.All(model => model.Iterations < length))
            {
                RunTo(leader, length);
            }
        }

        RunTo(_selection.Optimal, Rounds.ShortestFullRun);
        foreach (var shown in _selection.Splines.Take(1).Append(_selection.Penalised).OfType<ModelSummary>())
        {
            RunTo(shown, Rounds.LongScreeningLength);
        }

        foreach (var model in _models.OrderByDescending(model => model.Probability))
        {
            if (WeightAtBest(model) > Mixture.NegligibleWeight)
            {
                RunTo(model, Rounds.ShortestFullRun);
            }
        }

        while (Uncarried() is var left && left.Sum(model => model.Probability) > UncarriedWeight)
        {
            RunTo(left.MaxBy(model => model.Probability)!, Rounds.ShortestFullRun);
        }
    }

    private List<ModelSummary> Uncarried() =>
        [.. _models.Where((model, m) => _lengths[m] < Rounds.ShortestFullRun && !IsNearFullRun(model))];

    private bool IsNearFullRun(ModelSummary model) =>
        _models.Where((_, m) => _lengths[m] >= Rounds.ShortestFullRun).Any(other => Mixture.AreNear(model, other));

    private double WeightAtBest(ModelSummary model)
    {
        var ofError = ErrorsOfDoubt * model.LogEvidenceError;
        ofError = IsNearFullRun(model) ? double.MinNumber(ofError, NatsOfErrorNearby) : ofError;

        // A log evidence is the mean log likelihood less a divergence, so that mean bounds it whatever its error.
        var highest = double.MinNumber(
            model.LogEvidence + ofError + NatsOfDoubt,
            Math.Max(model.MeanLogLikelihood, model.LogEvidence)
        );

        // If the next M was run in full and came out higher, its chains may have found what this one chain missed.
        var place = Array.IndexOf(_models, model);
        foreach (var neighbour in new[] { place - 1, place + 1 }.Select(_models.ElementAtOrDefault))
        {
            if (neighbour?.Kernel == model.Kernel && Rounds.RanInFull(_settings, neighbour))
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
        foreach (var model in behind.Append(optimal).Where(model => Rounds.RanInFull(_settings, model)))
        {
            RunTo(model, _settings.ChainLength);
        }

        var isConverged = ShownConvergence.Of(_settings, _models, optimal).IsConverged;
        var lagging = isConverged ? [] : Lagging(behind);
        foreach (var model in lagging.Append(optimal).Where(model => !Warnings.Converged(model)))
        {
            Extend(model, Shortfall(model));
        }

        // An evidence is bridged on the kept draws, so its error stops falling once those are thinned.
        foreach (var model in EvidenceWarnings.Doubtful(_settings, _models, optimal))
        {
            if (Schedule.Of(_settings, 2 * model.Iterations!.Value).Stride == 1)
            {
                Extend(model, shortfall: 2);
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

    // The figures of a screening run say little, so only a model that had all its chains is extended by them.
    private void Extend(ModelSummary model, double shortfall)
    {
        var length = model.Iterations!.Value;
        var schedule = Schedule.Of(_settings, length);
        var keptDraws = model.Chains * schedule.KeptCount;

        // If --keep-draws is so low that the draws are too few although they are nearly independent, no length will do.
        var keepsTooFew = schedule.Stride > 1 && keptDraws < 2 * Warnings.EssNeeded && 2 * model.EssBulk > keptDraws;
        var isLate = length >= LateShare * _settings.LongestChain && length > Rounds.ShortestFullRun;

        var isFutile = isLate && shortfall * length > CeilingsOfFutility * _settings.LongestChain;
        if (Rounds.RanInFull(_settings, model) && !keepsTooFew && !isFutile)
        {
            var wanted = Margin * shortfall * (length - schedule.BurnIn) / Rounds.ShareKept;
            var most = (isLate ? LateGrowth : MostGrowth) * length;
            var steps = Math.Ceiling(Math.Clamp(wanted, LeastGrowth * length, most) / LengthStep);
            RunTo(model, (int)Math.Min(steps * LengthStep, _settings.LongestChain));
        }
    }

    private void RunTo(ModelSummary model, int length)
    {
        var place = Array.FindIndex(_models, other => other.Kernel == model.Kernel && other.Bases == model.Bases);
        _lengths[place] = Math.Max(_lengths[place], length);
    }

    private double LogPrior(ModelSummary model) => -Math.Log(_models.Count(other => other.Kernel == model.Kernel));
}
