using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// The sums of an autoregression's products between any two samples, at a cost that does not grow with their distance. Its columns
/// are 1, the lags in turn, any slow averages of the samples before, and the sample. <see cref="LeastSquares"/> takes them from there.
/// </summary>
internal sealed class RunningProducts
{
    // The running sums are kept at every so many samples, and completed from there.
    private const int Stride = 16;

    private readonly double[] _series;
    private readonly double[][] _slow;
    private readonly int _order;
    private readonly double[] _sums;

    /// <param name="series">Standardised.</param>
    /// <param name="order">No row starts before this sample.</param>
    /// <param name="memories">Each slow average forgets over so many samples.</param>
    public RunningProducts(double[] series, int order, params double[] memories)
    {
        _series = series;
        _order = order;
        _slow = Array.ConvertAll(memories, memory => Averaged(series, memory));
        _sums = new double[((series.Length / Stride) + 1) * Width];
        for (var block = 1; block <= series.Length / Stride; block++)
        {
            var sums = _sums.AsSpan(block * Width, Width);
            _sums.AsSpan((block - 1) * Width, Width).CopyTo(sums);
            AddRows((block - 1) * Stride, block * Stride, 1, sums);
        }
    }

    /// <summary>The number of columns.</summary>
    public int Size => _order + 2 + _slow.Length;

    // The sample, and each slow average, has a run of sums: with each lag from 0, with 1, and with each slow average.
    private int Width => (1 + _slow.Length) * Size;

    /// <summary>Writes the upper triangle of the columns' products over these rows.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Write(int start, int end, Span<double> matrix)
    {
        Span<double> sums = stackalloc double[Width];
        _sums.AsSpan(end / Stride * Width, Width).CopyTo(sums);
        Blas.AddMultiple(_sums.AsSpan(start / Stride * Width, Width), -1, sums);
        AddRows(end / Stride * Stride, end, 1, sums);
        AddRows(start / Stride * Stride, start, -1, sums);

        WriteLags(start, end, sums, matrix);
        matrix[^1] = sums[0];
        WriteColumn(Size - 1, sums, matrix);
        for (var k = 0; k < _slow.Length; k++)
        {
            WriteColumn(_order + 1 + k, sums[((1 + k) * Size)..], matrix);
        }
    }

    private static double[] Averaged(double[] series, double memory)
    {
        var averages = new double[series.Length];
        for (var t = 1; t < series.Length; t++)
        {
            averages[t] = averages[t - 1] + ((series[t - 1] - averages[t - 1]) / memory);
        }

        return averages;
    }

    // Moving both lags back by one sample brings in a term at the start, and drops one at the end.
    [MethodImpl(Lanes.Hot)]
    private void WriteLags(int start, int end, ReadOnlySpan<double> ofSample, Span<double> matrix)
    {
        var total = ofSample[_order + 1];
        matrix[0] = end - start;
        for (var lag = 1; lag <= _order; lag++)
        {
            total += _series[start - lag] - _series[end - lag];
            matrix[lag] = total;
        }

        for (var apart = 0; apart < _order; apart++)
        {
            var product = ofSample[apart];
            for (var lag = 1; lag + apart <= _order; lag++)
            {
                product += _series[start - lag] * _series[start - lag - apart];
                product -= _series[end - lag] * _series[end - lag - apart];
                matrix[(lag * Size) + lag + apart] = product;
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void WriteColumn(int column, ReadOnlySpan<double> sums, Span<double> matrix)
    {
        matrix[column] = sums[_order + 1];
        for (var row = 1; row <= Math.Min(column, Size - 2); row++)
        {
            matrix[(row * Size) + column] = sums[row <= _order ? row : row + 1];
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void AddRows(int from, int to, double sign, Span<double> sums)
    {
        from = Math.Max(from, _order);
        for (var run = 0; run <= _slow.Length && from < to; run++)
        {
            var values = (run == 0 ? _series : _slow[run - 1]).AsSpan(from, to - from);
            var own = sums[(run * Size)..];
            for (var lag = 0; lag <= _order; lag++)
            {
                own[lag] += sign * Blas.Dot(values, _series.AsSpan(from - lag));
            }

            own[_order + 1] += sign * Blas.Sum(values);
            for (var k = 0; k < _slow.Length; k++)
            {
                own[_order + 2 + k] += sign * Blas.Dot(values, _slow[k].AsSpan(from));
            }
        }
    }
}
