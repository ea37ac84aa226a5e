using SdeCluster.Inference.Models.Arma;

namespace SdeCluster.Inference.Numerics;

/// <summary>Whitens samples by the Levinson-Durbin recursion, so that the first ones are used too.</summary>
internal static class Levinson
{
    /// <summary>Each sample's error of prediction from those before it, over that error's deviation.</summary>
    /// <param name="samples">With mean 0.</param>
    /// <param name="autocovariances">From lag 0. A prediction looks back as far as they go.</param>
    public static double[] Whiten(ReadOnlySpan<double> samples, double[] autocovariances)
    {
        var whitened = new double[samples.Length];
        var terms = new double[autocovariances.Length];
        terms[0] = 1;
        double[] reversed = [1];
        var variance = autocovariances[0];
        for (var t = 0; t < samples.Length; t++)
        {
            var canGrow = t == reversed.Length && t < autocovariances.Length;
            if (canGrow)
            {
                var reflection = -Blas.Dot(reversed, autocovariances.AsSpan(1, t)) / variance;

                // Rounding ends the recursion where the spectrum spans more digits than a double has.
                if (Polynomial.IsReflection(reflection))
                {
                    Polynomial.StepUp(terms, t, reflection);
                    variance *= (1 - reflection) * (1 + reflection);
                    reversed = [.. terms.Take(t + 1).Reverse()];
                }
            }

            whitened[t] = Blas.Dot(reversed, samples[(t + 1 - reversed.Length)..]) / Math.Sqrt(variance);
        }

        return whitened;
    }

    /// <summary>The filter that whitens a process by its predictor of at most this order, and the variance that it leaves.</summary>
    public static (double[] Terms, double Variance) Filter(double[] autocovariances, int highestOrder)
    {
        var terms = new double[Math.Min(autocovariances.Length, highestOrder + 1)];
        terms[0] = 1;
        var variance = autocovariances[0];
        for (var m = 1; m < terms.Length; m++)
        {
            var reflection = -Enumerable.Range(0, m).Sum(k => terms[k] * autocovariances[m - k]) / variance;
            if (!Polynomial.IsReflection(reflection))
            {
                break;
            }

            Polynomial.StepUp(terms, m, reflection);
            variance *= (1 - reflection) * (1 + reflection);
        }

        return (terms, variance);
    }
}
