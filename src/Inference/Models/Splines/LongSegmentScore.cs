using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// What <see cref="ExactScore"/> gives, at a cost that does not grow with the segment. Its moments are half the lagged products
/// of the whitened samples. Those follow from the samples' own, less what the filter spills at the two ends. The first few
/// samples are left out, which only a long segment can afford.
/// </summary>
internal sealed class LongSegmentScore(int bases)
{
    private readonly double[] _moments = new double[(2 * bases) + 1];

    public ReadOnlySpan<double> Moments => _moments;

    /// <param name="filter">Built for the coefficients.</param>
    /// <param name="centred">Many times as long as the filter.</param>
    /// <param name="products">Of the samples, for as many lags as the filter and the moments have between them.</param>
    public void Compute(WhiteningFilter filter, ReadOnlySpan<double> centred, ReadOnlySpan<double> products)
    {
        var terms = filter.Terms[..filter.Length];
        var spilt = terms.Length - 1;
        var own = new double[terms.Length];
        for (var j = 0; j < own.Length; j++)
        {
            own[j] = Blas.Dot(terms[j..], terms);
        }

        // Reversing both the filter and the samples reverses the output, so the two ends are worked out alike.
        var head = Filtered(Reversed(terms), centred[..(spilt + _moments.Length)]);
        var tail = Filtered(terms, Reversed(centred[^(spilt + _moments.Length)..]));
        for (var k = 0; k < _moments.Length; k++)
        {
            var total = Blas.Dot(own, products[k..]);
            for (var j = 1; j < own.Length; j++)
            {
                total += own[j] * products[Math.Abs(k - j)];
            }

            total -= Blas.Dot(head.AsSpan(0, spilt), head.AsSpan(k)) + Blas.Dot(tail.AsSpan(0, spilt), tail.AsSpan(k));
            total += k < own.Length ? centred.Length * ExactLikelihood.NoiseFloor * own[k] : 0;
            _moments[k] = 0.5 * total / filter.Variance;
        }

        _moments[0] += 0.5 * spilt;
    }

    private static double[] Reversed(ReadOnlySpan<double> values)
    {
        var copy = values.ToArray();
        Array.Reverse(copy);
        return copy;
    }

    // From rest. The filter is given with its last term first.
    private static double[] Filtered(ReadOnlySpan<double> mirrored, ReadOnlySpan<double> samples)
    {
        var output = new double[samples.Length];
        for (var t = 0; t < output.Length; t++)
        {
            var used = Math.Min(t + 1, mirrored.Length);
            output[t] = Blas.Dot(mirrored[^used..], samples[(t + 1 - used)..]);
        }

        return output;
    }
}
