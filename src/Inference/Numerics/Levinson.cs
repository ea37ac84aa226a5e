using SdeCluster.Inference.Models.Arma;

namespace SdeCluster.Inference.Numerics;

/// <summary>The Levinson-Durbin recursion: from autocovariances to predictors, and from those to whitened samples.</summary>
internal static class Levinson
{
    /// <summary>
    /// Solves the Yule-Walker equations up to this order, by k_m = −Σ_j a_j γ_{m−j} / v and v ← v (1 − k_m²). Returns the
    /// whitening filter and the variance v that it leaves.
    /// </summary>
    public static (Polynomial Filter, double Variance) Fit(ReadOnlySpan<double> autocovariances, int highestOrder)
    {
        var filter = new Polynomial(Math.Min(autocovariances.Length - 1, highestOrder));
        var variance = autocovariances[0];
        for (var m = 1; m <= filter.Capacity; m++)
        {
            double cross = 0;
            for (var j = 0; j < m; j++)
            {
                cross += filter.Terms[j] * autocovariances[m - j];
            }

            // Rounding ends the recursion where the spectrum spans more digits than a double has.
            var reflection = -cross / variance;
            if (!Polynomial.IsReflection(reflection))
            {
                break;
            }

            filter.Raise(reflection);
            variance *= (1 - reflection) * (1 + reflection);
        }

        return (filter, variance);
    }

    /// <summary>
    /// Writes each sample's error of prediction from those before it, over that error's deviation. The first samples have the
    /// predictors of lower order.
    /// </summary>
    /// <param name="filter">Of an autoregression.</param>
    /// <param name="variance">Of its innovations.</param>
    /// <param name="samples">With mean 0.</param>
    /// <param name="whitened">Apart from the samples.</param>
    public static void Whiten(Polynomial filter, double variance, ReadOnlySpan<double> samples, Span<double> whitened)
    {
        Span<double> terms = stackalloc double[filter.Order + 1];
        Span<double> reversed = stackalloc double[filter.Order + 1];
        terms[0] = reversed[0] = 1;
        var scale = 1 / Math.Sqrt(variance * filter.VarianceRatio(0));
        for (var t = 0; t < samples.Length; t++)
        {
            var order = Math.Min(t, filter.Order);
            if (t > 0 && t == order)
            {
                var reflection = filter.Reflections[t - 1];
                Polynomial.StepUp(terms, t, reflection);
                terms[..(t + 1)].CopyTo(reversed);
                reversed[..(t + 1)].Reverse();
                scale /= Math.Sqrt((1 - reflection) * (1 + reflection));
            }

            whitened[t] = scale * Blas.Dot(reversed[..(order + 1)], samples[(t - order)..]);
        }
    }

    /// <summary>Undoes <see cref="Whiten"/> with a variance of 1, in place. The values before <paramref name="start"/> are samples already.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Lanes.Hot)]
    public static void Colour(Polynomial filter, Span<double> values, int start)
    {
        Span<double> terms = stackalloc double[filter.Order + 1];
        var order = 0;
        for (var t = start; t < values.Length; t++)
        {
            while (order < Math.Min(t, filter.Order))
            {
                order++;
                Polynomial.StepUp(terms, order, filter.Reflections[order - 1]);
            }

            var sample = order < filter.Order ? values[t] * Math.Sqrt(filter.VarianceRatio(order)) : values[t];
            for (var lag = 1; lag <= order; lag++)
            {
                sample -= terms[lag] * values[t - lag];
            }

            values[t] = sample;
        }
    }

    /// <summary>Those of an autoregression whose innovations have this variance, up to its order. It undoes <see cref="Fit"/>.</summary>
    public static double[] Autocovariances(Polynomial filter, double variance)
    {
        var autocovariances = new double[filter.Order + 1];
        var terms = new double[filter.Order + 1];
        autocovariances[0] = variance * filter.VarianceRatio(0);
        for (var m = 1; m <= filter.Order; m++)
        {
            Polynomial.StepUp(terms, m, filter.Reflections[m - 1]);
            for (var lag = 1; lag <= m; lag++)
            {
                autocovariances[m] -= terms[lag] * autocovariances[m - lag];
            }
        }

        return autocovariances;
    }

    /// <summary>How many of these reflections, fitted to n samples, give the least AIC = n Σ log(1 − k²) + 2p.</summary>
    public static int OrderByAic(ReadOnlySpan<double> reflections, int n)
    {
        double criterion = 0;
        (int Order, double Criterion) best = (0, 0);
        for (var order = 1; order <= reflections.Length; order++)
        {
            criterion += (n * Math.Log(1 - (reflections[order - 1] * reflections[order - 1]))) + 2;
            best = criterion < best.Criterion ? (order, criterion) : best;
        }

        return best.Order;
    }
}
