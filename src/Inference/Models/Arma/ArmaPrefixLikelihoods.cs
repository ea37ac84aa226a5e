using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// The exact log likelihood of every prefix of a stretch under one ARMA process: the regression of
/// <see cref="ArmaInnovations"/>, solved one row at a time. The process is the same backwards, so the reversed stretch
/// gives every suffix.
/// </summary>
internal sealed class ArmaPrefixLikelihoods(ArmaInnovations rows, int longest)
{
    private const int Most = ArmaFilter.HighestMixedOrder;

    // A row is the starts, then the gain, then the data.
    private const int Width = Most + 2;

    private readonly double[] _samples = new double[longest];
    private readonly AlignedBuffer _determinants = new(longest);
    private readonly double[] _pivots = new double[Most];
    private readonly double[] _factor = new double[Most * Width];

    [MethodImpl(Lanes.Hot)]
    public bool Compute(
        ArmaFilter filter,
        double logVariance,
        ReadOnlySpan<double> stretch,
        bool backwards,
        Span<double> result
    )
    {
        var n = stretch.Length;
        var q = filter.Ma.Order;
        var samples = _samples.AsSpan(0, n);
        var centre = Blas.Centre(stretch, samples);
        if (backwards)
        {
            samples.Reverse();
        }

        rows.Compute(filter, samples);
        Array.Clear(_pivots);
        Array.Clear(_factor);

        // The sums are in units of σ².
        var precision = Math.Exp(-logVariance);
        double information = 0;
        double cross = 0;
        double squares = 0;
        var floor = ExactLikelihood.NoiseFloor * filter.NoiseGain();
        double startsDeterminant = 1;
        var data = rows.Data;
        var determinants = _determinants.First(Lanes.Pad(n));
        for (var i = 0; i < data.Length; i++)
        {
            var (weight, gain, innovation) =
                i < rows.Settled ? RemoveStarts(i, q, out startsDeterminant) : (1, rows.Gain(i), data[i]);
            information += weight * gain * gain;
            cross += weight * gain * innovation;
            squares += weight * innovation * innovation;
            if (i >= q)
            {
                squares += floor;
                var level = new Level(centre, 0, precision * cross, precision * information);
                result[i - q] = (precision * squares) + level.AddedSquares;
                determinants[i - q] = startsDeterminant * level.Precision;
            }
        }

        determinants[n..].Fill(1);
        Vectors.Log(determinants, determinants);
        Finish(filter, logVariance, determinants, result[..n]);
        return double.IsFinite(Blas.Sum(result[..n]));
    }

    [MethodImpl(Lanes.Hot)]
    private static void Finish(
        ArmaFilter filter,
        double logVariance,
        ReadOnlySpan<double> logDeterminants,
        Span<double> result
    )
    {
        // The log variance of row i of the head is the sum of −log(1 − k²) over the reflections after it.
        var reflections = filter.Ar.Reflections;
        double ofRow = 0;
        foreach (var k in reflections)
        {
            ofRow -= Math.Log((1 - k) * (1 + k));
        }

        var q = filter.Ma.Order;
        var ofSample = Math.Log(2 * Math.PI) + logVariance;
        double constant = 0;
        for (var i = 0; i < result.Length + q; i++)
        {
            if (i < reflections.Length)
            {
                constant += ofRow;
                ofRow += Math.Log((1 - reflections[i]) * (1 + reflections[i]));
            }

            if (i >= q)
            {
                var t = i - q;
                result[t] = -0.5 * (constant + ((t + 1) * ofSample) + logDeterminants[t] + result[t]);
            }
        }
    }

    // Gentleman's Givens rotations without square roots. What the starts cannot explain of the row comes back with a weight.
    [MethodImpl(Lanes.Hot)]
    private (double Weight, double Gain, double Innovation) RemoveStarts(int i, int q, out double determinant)
    {
        Span<double> row = stackalloc double[Width];
        for (var j = 0; j < q; j++)
        {
            row[j] = rows.Start(i, j);
        }

        row[q] = rows.Gain(i);
        row[q + 1] = rows.Data[i];
        double weight = 1;
        determinant = 1;
        for (var j = 0; j < q; j++)
        {
            var x = row[j];
            var pivot = _pivots[j] + (weight * x * x);
            if (pivot > 0)
            {
                var kept = _pivots[j] / pivot;
                var taken = weight * x / pivot;
                var factor = _factor.AsSpan(j * Width, q + 2);
                for (var k = j + 1; k < factor.Length; k++)
                {
                    var entry = row[k];
                    row[k] = entry - (x * factor[k]);
                    factor[k] = (kept * factor[k]) + (taken * entry);
                }

                weight *= kept;
                _pivots[j] = pivot;
            }

            determinant *= pivot;
        }

        return (weight, row[q], row[q + 1]);
    }
}
