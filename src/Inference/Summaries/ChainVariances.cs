using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>The variance within and between equally long sequences of draws, and their autocorrelation.</summary>
internal sealed class ChainVariances
{
    // Each centred sequence is followed by as many zeros, so one dot product gives a lag's sum for it.
    private readonly double[] _centred;
    private readonly int _length;
    private readonly int _count;
    private readonly double _within;
    private readonly double _pooled;

    [MethodImpl(Lanes.Hot)]
    public ChainVariances(double[] endToEnd, int length)
    {
        _length = length;
        _count = endToEnd.Length / length;
        _centred = new double[_count * Pitch];
        var means = new double[_count];
        for (var c = 0; c < _count; c++)
        {
            var centred = _centred.AsSpan(c * Pitch, Lanes.Pad(length));
            for (var i = 0; i < length; i++)
            {
                centred[i] = endToEnd[(c * length) + i] - endToEnd[0];
            }

            means[c] = Vectors.Sum(centred) / length;
            foreach (ref var value in centred[..length])
            {
                value -= means[c];
            }
        }

        double grand = means.Average();
        double variance = Autocovariance(0);
        _within = variance * length / (length - 1);
        _pooled = variance + (means.Sum(mean => (mean - grand) * (mean - grand)) / (_count - 1));
    }

    public double Rhat => Math.Sqrt(_pooled / _within);

    private int Pitch => 2 * Lanes.Pad(_length);

    /// <summary>Sums autocorrelations in pairs while those are positive and falling: Geyer's initial monotone sequence.</summary>
    [MethodImpl(Lanes.Hot)]
    public double EffectiveSize()
    {
        if (!(_pooled > 0))
        {
            return double.NaN;
        }

        double sum = 0;
        double bound = double.PositiveInfinity;
        double even = 1;
        double odd = Autocorrelation(1);
        for (var lag = 0; lag < _length - 5 && even + odd > 0; lag += 2)
        {
            bound = Math.Min(bound, even + odd);
            sum += bound;
            even = Autocorrelation(lag + 2);
            odd = Autocorrelation(lag + 3);
        }

        var time = (2 * sum) - 1 + (even + odd >= 0 ? even : Math.Max(even, 0));
        double total = _count * _length;
        return total / Math.Max(sum > 0 ? time : 2, 1 / Math.Log10(total));
    }

    private double Autocorrelation(int lag) => 1 - ((_within - Autocovariance(lag)) / _pooled);

    [MethodImpl(Lanes.Hot)]
    private double Autocovariance(int lag)
    {
        double sum = 0;
        for (var c = 0; c < _count; c++)
        {
            sum += Vectors.Dot(_centred.AsSpan(c * Pitch, Lanes.Pad(_length)), _centred.AsSpan((c * Pitch) + lag));
        }

        return sum / (_count * _length);
    }
}
