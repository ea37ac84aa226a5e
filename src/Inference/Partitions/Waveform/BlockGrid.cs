using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>
/// Cuts a window into blocks, and averages a feature over each. A block's weights rise and fall in a triangle that
/// reaches the middles of its neighbours, so that a repeating waveform leaves little ripple.
/// </summary>
internal sealed class BlockGrid
{
    private readonly int[] _firstPlaces;
    private readonly double[][] _weights;

    /// <param name="length">The window's samples.</param>
    /// <param name="blocks">Their number.</param>
    /// <param name="places">The most samples at which features are read.</param>
    public BlockGrid(int length, int blocks, int places)
    {
        Length = length;
        Places = StratifiedSample.Places(length, places);
        _firstPlaces = new int[blocks];
        _weights = new double[blocks][];
        var width = (double)length / blocks;
        for (var block = 0; block < blocks; block++)
        {
            var middle = (block + 0.5) * width;
            var first = _firstPlaces[block] = CountBefore((int)(middle - width));
            var weights = Array.ConvertAll(Places[first..CountBefore((int)(middle + width))], place =>
                Math.Max(0, 1 - (Math.Abs(place + 0.5 - middle) / width))
            );
            var total = weights.Sum();
            _weights[block] = Array.ConvertAll(weights, weight => weight / total);
        }
    }

    public int Length { get; }

    public int Blocks => _weights.Length;

    /// <summary>The samples at which features are read, in rising order.</summary>
    public int[] Places { get; }

    /// <summary>How many places lie before a sample.</summary>
    public int CountBefore(int sample)
    {
        var found = Array.BinarySearch(Places, sample);
        return found >= 0 ? found : ~found;
    }

    /// <summary>Each block's mean of a feature that has a value at every place.</summary>
    public double[] Means(double[] feature)
    {
        var means = new double[Blocks];
        for (var block = 0; block < Blocks; block++)
        {
            means[block] = Blas.Dot(_weights[block], feature.AsSpan(_firstPlaces[block]));
        }

        return means;
    }

    /// <summary>Each block's share of values above a threshold. Places without a value count as the window's share.</summary>
    /// <param name="values">For a run of places.</param>
    /// <param name="firstPlace">Where that run starts.</param>
    /// <param name="threshold">Among the values.</param>
    /// <param name="scratch">As long as <see cref="Places"/>.</param>
    [MethodImpl(Lanes.Hot)]
    public double[] SharesAbove(double[] values, int firstPlace, double threshold, double[] scratch)
    {
        var marks = scratch.AsSpan(firstPlace, values.Length);
        var thresholds = new Vector<double>(threshold);
        var i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            var isAbove = Vector.GreaterThan<double>(new Vector<double>(values, i), thresholds);
            (isAbove & Vector<double>.One).CopyTo(marks[i..]);
        }

        for (; i < values.Length; i++)
        {
            marks[i] = values[i] > threshold ? 1 : 0;
        }

        var share = Blas.Sum(marks) / values.Length;
        scratch.AsSpan(0, firstPlace).Fill(share);
        scratch.AsSpan(firstPlace + values.Length).Fill(share);
        return Means(scratch);
    }
}
