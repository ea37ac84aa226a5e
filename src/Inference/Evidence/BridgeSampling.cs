using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Evidence;

/// <summary>A log marginal likelihood and its Monte Carlo standard error, which is not a number if it is unknown.</summary>
internal readonly record struct EvidenceEstimate(double LogEvidence, double Error);

/// <summary>
/// Meng and Wong's optimal bridge between the posterior and a normalised proposal, with Frühwirth-Schnatter's error.
/// Its inputs are log weights: the log of likelihood times prior over the proposal's density.
/// </summary>
internal static class BridgeSampling
{
    /// <param name="atPosterior">Log weights of each chain's draws, in order, equally many a chain.</param>
    /// <param name="atProposal">Log weights of independent draws from the proposal.</param>
    public static EvidenceEstimate Estimate(double[][] atPosterior, double[] atProposal)
    {
        double[] posterior = [.. atPosterior.SelectMany(chain => chain)];
        var logOdds = Math.Log((double)posterior.Length / atProposal.Length);

        // At the solution, the draws that a classifier would wrongly give to either side balance. That is monotone.
        var finite = posterior.Concat(atProposal).Where(double.IsFinite).ToArray();
        double low = finite.Min() - 40;
        double high = finite.Max() + 40;
        double logEvidence = Quantiles.Of([.. posterior], 0.5);
        double[] fromPosterior = new double[posterior.Length];
        double[] fromProposal = new double[atProposal.Length];
        for (var round = 0; round < 200; round++)
        {
            var (posteriorSum, posteriorSlope) = Logistic(posterior, -1, logEvidence - logOdds, fromPosterior);
            var (proposalSum, proposalSlope) = Logistic(atProposal, 1, logEvidence - logOdds, fromProposal);
            var step = (proposalSum - posteriorSum) / (posteriorSlope + proposalSlope);
            if (Math.Abs(step) < 1e-7)
            {
                break;
            }

            if (proposalSum > posteriorSum)
            {
                low = logEvidence;
            }
            else
            {
                high = logEvidence;
            }

            // Newton's step if it stays inside the bracket, and otherwise bisection.
            var next = logEvidence + step;
            logEvidence = next > low && next < high ? next : 0.5 * (low + high);
        }

        var effective = Convergence.EffectiveSize([.. fromPosterior.Chunk(atPosterior[0].Length)]);
        var overlapError = Math.Sqrt(
            (RelativeVariance(fromProposal) / atProposal.Length)
                + (RelativeVariance(fromPosterior) / (effective < posterior.Length ? effective : posterior.Length))
        );

        if (!double.IsFinite(overlapError))
        {
            return new EvidenceEstimate(logEvidence, double.NaN);
        }

        // Samples that do not overlap say only that the answer lies between them.
        var gap = Quantiles.Of([.. posterior], 0.05) - atProposal.Max();
        var error = gap > 0 ? Math.Min(overlapError + (0.5 * gap), high - low + 1e3) : overlapError;
        return new EvidenceEstimate(logEvidence, error);
    }

    [MethodImpl(Lanes.Hot)]
    private static (double Sum, double Slope) Logistic(double[] logWeights, int sign, double centre, double[] terms)
    {
        double sum = 0;
        double slope = 0;
        for (var i = 0; i < terms.Length; i++)
        {
            var term = 1 / (1 + Math.Exp(sign * (centre - logWeights[i])));
            terms[i] = term;
            sum += term;
            slope += term * (1 - term);
        }

        return (sum, slope);
    }

    private static double RelativeVariance(double[] terms)
    {
        var mean = terms.Average();
        return terms.Average(term => Math.Pow((term / mean) - 1, 2));
    }
}
