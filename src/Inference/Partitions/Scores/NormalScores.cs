using MathNet.Numerics.Distributions;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>
/// Samples as they would be if their innovations were the normal scores of their ranks. Where nothing changes they are then Gaussian,
/// whatever their tails or skew, and no one sample can count for much.
/// </summary>
internal static class NormalScores
{
    private const int SamplesALag = 5;
    private const int MostFitted = 8192;
    private const double WorthOwnFilter = 0.97;

    /// <param name="samples">With no gaps.</param>
    /// <param name="parts">They cover the samples. Each may have its own whitening filter, but all are ranked together.</param>
    /// <param name="hasLevel">Otherwise their mean is 0.</param>
    public static double[] Of(double[] samples, Extent[] parts, bool hasLevel)
    {
        var n = samples.Length;
        var level = hasLevel ? samples.Average() : 0;
        var centred = Array.ConvertAll(samples, sample => sample - level);

        // A filter runs on from the samples before its part, since a fresh start there would itself look like a change.
        double[] Whitened(Polynomial filter, Extent part)
        {
            var first = Math.Max(part.Start - filter.Order, 0);
            var whitened = new double[part.End - first];
            Levinson.Whiten(filter, 1, centred.AsSpan(first..part.End), whitened);
            return whitened[(part.Start - first)..];
        }

        // A short part with one huge shock has a poor filter of its own.
        var ofAll = Whitening(centred);
        Polynomial FilterOf(Extent part) =>
            parts.Length > 1
            && Whitening(centred.AsSpan(part.Start..part.End)) is var own
            && Whitened(own, part).Sum(Math.Abs) < WorthOwnFilter * Whitened(ofAll, part).Sum(Math.Abs)
                ? own
                : ofAll;
        var filters = Array.ConvertAll(parts, FilterOf);
        var innovations = new double[n];
        foreach (var (part, filter) in parts.Zip(filters))
        {
            Whitened(filter, part).CopyTo(innovations, part.Start);
        }

        // Blom's scores, on the innovations' own scale.
        var order = RadixSort.Order(innovations);
        var scores = new double[n];
        for (var rank = 0; rank < n / 2; rank++)
        {
            scores[order[rank]] = Normal.InvCDF(0, 1, (rank + 0.625) / (n + 0.25));
            scores[order[n - 1 - rank]] = -scores[order[rank]];
        }

        var (mean, scale) = (Blas.Sum(innovations) / n, Blas.Dot(scores, innovations) / Blas.Dot(scores, scores));
        var result = Array.ConvertAll(scores, score => mean + (scale * score));
        foreach (var (part, filter) in parts.Zip(filters))
        {
            Levinson.Colour(filter, result.AsSpan(..part.End), part.Start);
        }

        Blas.Shift(result, level, result);
        return result;
    }

    private static Polynomial Whitening(ReadOnlySpan<double> samples)
    {
        var fitted = samples.Slice(
            Math.Max((samples.Length - MostFitted) / 2, 0),
            Math.Min(samples.Length, MostFitted)
        );
        var reflections = WeightedBurg
            .Fit(fitted, null, Math.Min(AutoregressionEvidence.HighestOrder, fitted.Length / SamplesALag))
            ?.Reflections
            ?? [];
        var filter = new Polynomial(reflections.Length);
        filter.SetReflections(reflections, reflections.Length);
        return filter;
    }
}
