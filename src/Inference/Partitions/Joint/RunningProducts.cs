using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>The sums of an autoregression's products between any two samples, at a cost that does not grow with their distance.</summary>
internal sealed class RunningProducts
{
    // The running sums are kept at every so many samples, and completed from there.
    private const int Stride = 16;

    private readonly double[] _series;
    private readonly int _order;
    private readonly int _size;
    private readonly double[] _sums;

    /// <param name="series">Standardised.</param>
    /// <param name="order">No row starts before this sample.</param>
    public RunningProducts(double[] series, int order)
    {
        _series = series;
        _order = order;
        _size = order + 2;
        _sums = new double[((series.Length / Stride) + 1) * _size];
        for (var block = 1; block <= series.Length / Stride; block++)
        {
            var sums = _sums.AsSpan(block * _size, _size);
            _sums.AsSpan((block - 1) * _size, _size).CopyTo(sums);
            AddRows((block - 1) * Stride, block * Stride, 1, sums);
        }
    }

    /// <summary>Writes the upper triangle of the products of (1, the lags in turn, the sample), over these rows.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Write(int start, int end, Span<double> matrix)
    {
        Span<double> sums = stackalloc double[_size];
        _sums.AsSpan(end / Stride * _size, _size).CopyTo(sums);
        Unpadded.AddMultiple(_sums.AsSpan(start / Stride * _size, _size), -1, sums);
        AddRows(end / Stride * Stride, end, 1, sums);
        AddRows(start / Stride * Stride, start, -1, sums);

        // Moving both lags back by one sample brings in a term at the start, and drops one at the end.
        var last = _size - 1;
        var total = sums[last];
        matrix[0] = end - start;
        matrix[last] = total;
        matrix[^1] = sums[0];
        for (var lag = 1; lag <= _order; lag++)
        {
            total += _series[start - lag] - _series[end - lag];
            matrix[lag] = total;
            matrix[(lag * _size) + last] = sums[lag];
        }

        for (var apart = 0; apart < _order; apart++)
        {
            var product = sums[apart];
            for (var lag = 1; lag + apart <= _order; lag++)
            {
                product += _series[start - lag] * _series[start - lag - apart];
                product -= _series[end - lag] * _series[end - lag - apart];
                matrix[(lag * _size) + lag + apart] = product;
            }
        }
    }

    // Entry l gains the products of the samples with their lag l, and the last entry the samples themselves.
    [MethodImpl(Lanes.Hot)]
    private void AddRows(int from, int to, double sign, Span<double> sums)
    {
        from = Math.Max(from, _order);
        if (from >= to)
        {
            return;
        }

        var samples = _series.AsSpan(from, to - from);
        for (var lag = 0; lag <= _order; lag++)
        {
            sums[lag] += sign * Unpadded.Dot(samples, _series.AsSpan(from - lag));
        }

        sums[^1] += sign * Unpadded.Sum(samples);
    }
}
