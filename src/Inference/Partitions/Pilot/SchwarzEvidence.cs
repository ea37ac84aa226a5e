using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Pilot;

/// <summary>
/// Schwarz's approximation to the log evidence of a Gaussian autoregression with a constant, of the best order, between any
/// two of a list of edges. Each costs the same whatever its length, from running sums of lagged products.
/// </summary>
internal sealed class SchwarzEvidence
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
    public SchwarzEvidence(double[] series, int[] edges, int order)
    {
        _edges = Array.ConvertAll(edges, edge => Math.Max(edge, order));
        _order = order;
        var origin = _edges[0] - order;
        var products = new RunningProducts(series[origin.._edges[^1]], order);
        _size = products.Size;
        _matrix = new double[_size * _size];
        _sums = Array.ConvertAll(_edges, edge =>
        {
            var sums = new double[_size * _size];
            products.Write(order, edge - origin, sums);
            return sums;
        });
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
            var own = _matrix[(pivot * _size) + pivot];
            if (own > NoiseFloor * n)
            {
                LeastSquares.Eliminate(_matrix, _size, pivot, own);
            }

            var variance = Math.Max(_matrix[^1], 0) / (n - pivot - 1);
            best = Math.Max(best, -0.5 * ((n * Math.Log(variance + NoiseFloor)) + ((pivot + 2) * Math.Log(n))));
        }

        return best;
    }
}
