using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>A filter and a σ², with their likelihood and prior on one segment.</summary>
internal sealed class ArmaPoint(ArmaPrior prior)
{
    private double _logDensityOfCoefficients;

    public ArmaFilter Filter { get; } = new(prior.Bases);

    public ArmaScore Score { get; private set; }

    public double LogVariance { get; private set; }

    public double LogLikelihood { get; set; }

    /// <summary>Of the orders, the reflections and log σ².</summary>
    public double LogPrior { get; private set; }

    /// <summary>
    /// Likelihood × prior / proposal(σ²), as a density of the coefficients. Every move draws σ² afresh given the
    /// filter, so this is the marginal posterior of the filter, but for a factor very near 1.
    /// </summary>
    public double LogCollapsed => Score.IsUsable ? LogLikelihood + _logDensityOfCoefficients : double.NegativeInfinity;

    /// <summary>Completes the point after its filter was set and scored, with a new σ².</summary>
    public void Complete(ArmaScore score, RandomStream random) =>
        Complete(score, score.IsUsable ? score.DrawLogVariance(random) : 0);

    [MethodImpl(Lanes.Hot)]
    public void Complete(ArmaScore score, double logVariance)
    {
        Score = score;
        LogVariance = logVariance;
        if (!score.IsUsable)
        {
            LogLikelihood = double.NegativeInfinity;
            LogPrior = 0;
            return;
        }

        LogLikelihood = score.LogLikelihood(logVariance);
        LogPrior = prior.LogDensity(Filter, score.Length) + prior.LogDensityOfLevel(logVariance);
        _logDensityOfCoefficients = LogPrior - Filter.LogJacobian - score.LogProposal(logVariance);
    }
}
