using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Pilot;

/// <summary>
/// Schwarz's approximation to the log evidence of a Gaussian autoregression with a constant, of the best order, between any
/// two of a list of edges. Each costs the same whatever its length, from running sums of lagged products.
/// </summary>
internal sealed class CellEvidence
{
    private const int SamplesALag = 6;

    private const double NoiseFloor = ExactLikelihood.NoiseFloor;

    private readonly int[] _edges;
    private readonly int _order;
    private readonly int _size;
    private readonly double[] _matrix;

    // For each edge, the products of (1, the lags in turn, the sample) over the samples before it.
    private readonly double[][] _sums;

    /// <param name="series">Standardised.</param>
    /// <param name="edges">Rising.</param>
    /// <param name="order">The highest. So many samples at the start of the series only predict others.</param>
    public CellEvidence(double[] series, int[] edges, int order)
    {
        _edges = Array.ConvertAll(edges, edge => Math.Max(edge, order));
        _order = order;
        _size = order + 2;
        _matrix = new double[_size * _size];
        _sums = new double[edges.Length][];
        _sums[0] = new double[_size * _size];
        for (var i = 1; i < edges.Length; i++)
        {
            _sums[i] = Extended(_sums[i - 1], series, _edges[i - 1], _edges[i]);
        }
    }

    /// <summary>Of the samples between two edges, given by their places in the list.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Between(int first, int last)
    {
        var n = _edges[last] - _edges[first];
        _sums[last].CopyTo(_matrix, 0);
        Blas.AddMultiple(_sums[first], -1, _matrix);

        // After each elimination, the last entry is the residual sum of squares of one more order.
        var best = double.NegativeInfinity;
        for (var pivot = 0; pivot <= Math.Min(_order, n / SamplesALag); pivot++)
        {
            var row = _matrix.AsSpan(pivot * _size, _size);
            for (var i = pivot + 1; i < _size && row[pivot] > NoiseFloor * n; i++)
            {
                Blas.AddMultiple(row[i..], -row[i] / row[pivot], _matrix.AsSpan((i * _size) + i));
            }

            var variance = Math.Max(_matrix[^1], 0) / (n - pivot - 1);
            best = Math.Max(best, -0.5 * ((n * Math.Log(variance + NoiseFloor)) + ((pivot + 2) * Math.Log(n))));
        }

        return best;
    }

    private double[] Extended(double[] sums, double[] series, int from, int to)
    {
        var lagged = new double[(_order + 1) * (_order + 1)];
        Blas.LaggedProducts(series, _order, series, _order, (from, to), lagged, _order + 1);
        int LagOf(int column) => column == _size - 1 ? 0 : column;

        double[] extended = [.. sums];
        extended[0] += to - from;
        for (var j = 1; j < _size; j++)
        {
            extended[j] += Blas.Sum(series.AsSpan(from - LagOf(j), to - from));
            for (var i = 1; i <= j; i++)
            {
                extended[(i * _size) + j] += lagged[(LagOf(i) * (_order + 1)) + LagOf(j)];
            }
        }

        return extended;
    }
}
