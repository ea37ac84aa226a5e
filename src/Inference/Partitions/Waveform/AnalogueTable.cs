using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>
/// How alike the short stretches of a series are. The series is cut into cells. Entry [i][j] is the highest correlation between the
/// stretch that starts in the middle of cell i and any that starts in cell j.
/// </summary>
/// <param name="Width">The samples in a stretch.</param>
/// <param name="Cell">The samples in a cell.</param>
/// <param name="Correlations">A row for each cell.</param>
internal sealed record AnalogueTable(int Width, int Cell, float[][] Correlations)
{
    // The cost grows as the length times the cells. A longer series has enough samples for its features alone.
    private const int LongestSeries = 40_000;
    private const int MostCells = 640;
    private const int ShortestCell = 4;
    private const int FewestStretches = 12;

    private static readonly int[] s_widths = [8, 16, 32, 64, 128, 256];

    /// <summary>One for each width that suits the series.</summary>
    public static AnalogueTable[] Of(double[] series)
    {
        var n = series.Length;
        var cell = Math.Max(ShortestCell, (n + MostCells - 1) / MostCells);
        var widths = Array.FindAll(s_widths, width =>
            n <= LongestSeries && width >= cell && FewestStretches * width <= n
        );
        var tables = Array.ConvertAll(widths, width => new AnalogueTable(
            width,
            cell,
            new float[(n - width + 1) / cell][]
        ));
        var moments = Array.ConvertAll(widths, width => Moments(series, width));
        double[] padded = [.. series, .. new double[s_widths[^1] + (4 * Vector<double>.Count)]];
        var products = new double[n + (4 * Vector<double>.Count)];
        for (var i = 0; tables.Length > 0 && i < tables[0].Correlations.Length; i++)
        {
            // A wider stretch adds its further samples to the products of the narrower.
            var start = (i * cell) + (cell / 2);
            Array.Clear(products);
            for (var w = 0; w < tables.Length && i < tables[w].Correlations.Length; w++)
            {
                var done = w == 0 ? 0 : widths[w - 1];
                AddProducts(padded.AsSpan((start + done)..(start + widths[w])), padded.AsSpan(done), products, n);
                tables[w].WriteRow(i, widths[w] * moments[w].Means[start], products, moments[w]);
            }
        }

        return tables;
    }

    // Of the stretch from each sample: its mean, and 1 over the root of its sum of squares about that.
    private static (double[] Means, double[] Scales) Moments(double[] series, int width)
    {
        const double LeastSquares = 1e-12;
        var (means, scales) = (new double[series.Length - width + 1], new double[series.Length - width + 1]);
        var centred = new double[width];
        for (var t = 0; t < means.Length; t++)
        {
            means[t] = Blas.Centre(series.AsSpan(t, width), centred);
            scales[t] = 1 / Math.Sqrt(Blas.Dot(centred, centred) + LeastSquares);
        }

        return (means, scales);
    }

    // products[t] += Σ query[k] × samples[t + k], four registers at a time.
    [MethodImpl(Lanes.Hot)]
    private static void AddProducts(
        ReadOnlySpan<double> query,
        ReadOnlySpan<double> samples,
        Span<double> products,
        int count
    )
    {
        var lanes = Vector<double>.Count;
        for (var t = 0; t < count; t += 4 * lanes)
        {
            var own = products.Slice(t, 4 * lanes);
            ref readonly var first = ref samples.Slice(t, query.Length + (4 * lanes) - 1)[0];
            var (a, b, c, d) = (
                Vector.Create<double>(own),
                Vector.Create<double>(own[lanes..]),
                Vector.Create<double>(own[(2 * lanes)..]),
                Vector.Create<double>(own[(3 * lanes)..])
            );
            for (var k = 0; k < query.Length; k++)
            {
                var factor = new Vector<double>(query[k]);
                a = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(in first, (nuint)k), a);
                b = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(in first, (nuint)(k + lanes)), b);
                c = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(in first, (nuint)(k + (2 * lanes))), c);
                d = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(in first, (nuint)(k + (3 * lanes))), d);
            }

            a.CopyTo(own);
            b.CopyTo(own[lanes..]);
            c.CopyTo(own[(2 * lanes)..]);
            d.CopyTo(own[(3 * lanes)..]);
        }
    }

    // The row's own scale is left out, since only its order matters.
    [MethodImpl(Lanes.Hot)]
    private void WriteRow(int i, double sum, double[] products, (double[] Means, double[] Scales) moments)
    {
        var row = Correlations[i] = new float[Correlations.Length];
        for (var j = 0; j < row.Length; j++)
        {
            var highest = double.NegativeInfinity;
            for (var t = j * Cell; t < (j + 1) * Cell; t++)
            {
                highest = double.MaxNative(highest, (products[t] - (sum * moments.Means[t])) * moments.Scales[t]);
            }

            row[j] = (float)highest;
        }
    }
}
