using MathNet.Numerics;

namespace SdeCluster.Inference.Numerics;

/// <summary>A mixture of normal distributions, whose weights sum to 1.</summary>
internal sealed class NormalMixture(IReadOnlyList<(double Weight, double Mean, double Variance)> parts)
{
    public double ProbabilityBelow(double value) =>
        parts.Sum(part =>
            0.5 * part.Weight * SpecialFunctions.Erfc((part.Mean - value) / Math.Sqrt(2 * part.Variance))
        );

    /// <summary>By bisection, for a probability that is not within 0.0001 of 0 or 1.</summary>
    public double Quantile(double probability)
    {
        const int Halvings = 40;
        const double Deviations = 4;
        var low = parts.Min(part => part.Mean - (Deviations * Math.Sqrt(part.Variance)));
        var high = parts.Max(part => part.Mean + (Deviations * Math.Sqrt(part.Variance)));
        for (var i = 0; i < Halvings; i++)
        {
            var middle = 0.5 * (low + high);
            if (ProbabilityBelow(middle) < probability)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return 0.5 * (low + high);
    }
}
