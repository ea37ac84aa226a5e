using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Waveform;

namespace SdeCluster.Inference.Partitions.Search;

/// <summary>
/// How far two channels repeat each other's evidence, from 0 to 1. For Gaussian noise the correlation of their log likelihood
/// ratios is their mean squared coherence, which is the sum over lags of their prediction errors' squared correlations. Bursts
/// that come together repeat evidence too, so the correlation of the errors' sizes counts if it is larger.
/// </summary>
internal sealed class Redundancy
{
    private const int MostSamples = 4096;
    private const int LongestLag = 32;
    private const int WhiteningOrder = 16;
    private const int RowsFitted = 4096;
    private const int FewestBlocks = 16;

    // A correlation counts once it is this many of its own deviations from zero. Chance alone would add up over many channels.
    private const double Deviations = 3.5;

    private static readonly int[] s_blockLengths = [1, 8, 64, 512];

    private readonly double[] _errors;
    private readonly double[][] _stepsOfSizes;

    /// <param name="standardised">One channel, with its gaps filled.</param>
    /// <param name="ownCuts">Each segment is whitened by itself, so that a change that is truly shared is no redundancy.</param>
    public Redundancy(double[] standardised, IReadOnlyList<int> ownCuts)
    {
        var errors = new double[standardised.Length];
        foreach (var (start, end) in Extent.Between(ownCuts, standardised.Length))
        {
            var own = WindowFeatures.PredictionErrors(standardised[start..end], WhiteningOrder, RowsFitted);
            ErrorDependence.Squash(own, scales: 4).CopyTo(errors, start);
        }

        _errors = Unit(Middle(errors));
        _stepsOfSizes =
        [
            .. s_blockLengths
                .Where(length => errors.Length / length >= FewestBlocks)
                .Select(length => StepsOfSizes(errors, length)),
        ];
    }

    /// <summary>Each channel's share of a vote: 1 if it is like no other, and 1/k for each of k copies.</summary>
    public static double[] Weights(IReadOnlyList<Redundancy> channels)
    {
        double[] totals = [.. channels.Select(_ => 1.0)];
        for (var i = 0; i < channels.Count; i++)
        {
            for (var j = 0; j < i; j++)
            {
                var shared = channels[i].With(channels[j]);
                totals[i] += shared;
                totals[j] += shared;
            }
        }

        return Array.ConvertAll(totals, total => 1 / total);
    }

    private static double[] Middle(double[] values)
    {
        var count = Math.Min(values.Length, MostSamples);
        return values.AsSpan((values.Length - count) / 2, count).ToArray();
    }

    // Centred and of length 1, so that a product is a correlation.
    private static double[] Unit(double[] values)
    {
        Blas.Centre(values, values);
        var length = Math.Sqrt(Blas.Dot(values, values));
        return Array.ConvertAll(values, value => length > 0 ? value / length : 0);
    }

    // The ranks of the steps from block to block. A change is one step among many, and so counts for little.
    private static double[] StepsOfSizes(double[] errors, int blockLength)
    {
        var blocks = Math.Min(errors.Length / blockLength, MostSamples);
        var first = (errors.Length - (blocks * blockLength)) / 2;
        double Power(int block)
        {
            var samples = errors.AsSpan(first + (block * blockLength), blockLength);
            return Blas.Dot(samples, samples);
        }

        return Unit(Enumerable.Range(1, blocks - 1).Select(block => Power(block) - Power(block - 1)).Ranks());
    }

    private double With(Redundancy other)
    {
        var n = _errors.Length;
        double coherence = 0;
        for (var lag = -Math.Min(LongestLag, n / 4); lag <= Math.Min(LongestLag, n / 4); lag++)
        {
            var correlation =
                lag >= 0 ? Blas.Dot(_errors.AsSpan(lag), other._errors) : Blas.Dot(other._errors.AsSpan(-lag), _errors);
            coherence += Math.Abs(correlation) * Math.Sqrt(n) > Deviations ? correlation * correlation : 0;
        }

        // Neighbouring steps share a block, which makes their correlation's variance half as large again.
        var ofSizes = _stepsOfSizes.Zip(other._stepsOfSizes, (own, theirs) =>
            Blas.Dot(own, theirs) is var correlation && correlation * Math.Sqrt(own.Length / 1.5) > Deviations
                ? correlation
                : 0
        );
        return Math.Min(ofSizes.Append(coherence).Max(), 1);
    }
}
