namespace SdeCluster.Inference.Tests.Spectra;

/// <summary>The factor L of a covariance LL′, by the textbook's loops: independent of the product's code.</summary>
internal sealed class DenseCholesky
{
    private readonly int _size;

    // Row i starts at i(i + 1)/2.
    private readonly double[] _rows;

    public DenseCholesky(int size, Func<int, int, double> covariance)
    {
        _size = size;
        _rows = new double[size * (size + 1) / 2];
        for (var i = 0; i < size; i++)
        {
            var row = Row(i);
            for (var j = 0; j <= i; j++)
            {
                var left = covariance(i, j) - Dot(Row(j)[..j], row);
                row[j] = j < i ? left / Row(j)[j] : Math.Sqrt(left);
            }
        }
    }

    /// <summary>Lz.</summary>
    public double[] Colour(double[] normals) => [.. Enumerable.Range(0, _size).Select(i => Dot(Row(i), normals))];

    /// <summary>L⁻¹y, for as many samples as there are.</summary>
    public double[] Whiten(double[] samples)
    {
        var whitened = new double[samples.Length];
        for (var t = 0; t < samples.Length; t++)
        {
            whitened[t] = (samples[t] - Dot(Row(t)[..t], whitened)) / Row(t)[t];
        }

        return whitened;
    }

    /// <summary>a′(LL′)⁻¹b.</summary>
    public double Product(double[] a, double[] b) => Dot(Whiten(a), Whiten(b));

    /// <summary>Of every prefix of the samples in turn.</summary>
    public double[] LogDensities(double[] samples)
    {
        var totals = Whiten(samples);
        double total = 0;
        for (var t = 0; t < totals.Length; t++)
        {
            total -= Math.Log(Row(t)[t] * Math.Sqrt(2 * Math.PI)) + (0.5 * totals[t] * totals[t]);
            totals[t] = total;
        }

        return totals;
    }

    private static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double total = 0;
        for (var k = 0; k < x.Length; k++)
        {
            total += x[k] * y[k];
        }

        return total;
    }

    private Span<double> Row(int i) => _rows.AsSpan(i * (i + 1) / 2, i + 1);
}
