using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Whitening;

/// <summary>
/// <see cref="IWhitening"/> under Whittle's likelihood. The rows are the real and imaginary parts of the tapered Fourier
/// coefficients, each over its deviation, and then the mean. An instance is a reusable buffer.
/// </summary>
internal sealed class WhittleWhitening(int longest, double taper)
{
    // Whittle's likelihood takes the samples' mean for the level itself. This variance is as near to that as rounding allows.
    private const double VarianceOfMean = 1e-8;

    private readonly Periodogram _periodogram = new(longest, taper);
    private readonly AlignedBuffer _cosines = new(Lanes.PadToBlock(longest / 2));
    private readonly AlignedBuffer _psd = new(Lanes.PadToBlock(longest / 2));
    private readonly AlignedBuffer _scratch = new(Lanes.PadToBlock(longest / 2));

    public double Whiten(INoise noise, Span<double> columns)
    {
        var n = noise.Extent.Length;
        for (var first = 0; first < columns.Length; first += n)
        {
            var column = columns.Slice(first, n);
            var mean = _periodogram.Compute(column, _scratch, _cosines);
            if (first == 0)
            {
                var padded = Lanes.PadToBlock(n / 2);
                noise.Psd(_cosines.First(padded), _psd.First(padded), _scratch.First(padded));
            }

            WriteCoefficients(column[..^1]);
            column[^1] = mean / Math.Sqrt(VarianceOfMean);
        }

        var determinant = new LogProduct();
        for (var row = 0; row < n - 1; row++)
        {
            determinant.Multiply(_psd[row / 2]);
        }

        return determinant.Value + Math.Log(n * VarianceOfMean) + (n * Math.Log(2 * Math.PI));
    }

    private void WriteCoefficients(Span<double> rows)
    {
        for (var j = 0; j < rows.Length / 2; j++)
        {
            var scaled = Math.Sqrt(2 / _psd[j]) * _periodogram.Coefficient(j);
            rows[2 * j] = scaled.Real;
            rows[(2 * j) + 1] = scaled.Imaginary;
        }

        // Nyquist's coefficient is real, and comes turned by a multiple of a quarter.
        if (rows.Length % 2 == 1)
        {
            var nyquist = _periodogram.Coefficient(rows.Length / 2);
            rows[^1] = (nyquist.Real + nyquist.Imaginary) / Math.Sqrt(_psd[rows.Length / 2]);
        }
    }
}
