namespace SdeCluster.Inference.Numerics;

/// <summary>The autocorrelation time of a sequence that arrives value by value, from the means of its batches.</summary>
internal sealed class BatchMeans
{
    /// <summary>The length of <see cref="State"/>.</summary>
    public const int Width = 6;

    private int _count;
    private double _origin;
    private double _sum;
    private double _squares;
    private double _batchSum;
    private double _batchSquares;

    public double[] State
    {
        get => [_count, _origin, _sum, _squares, _batchSum, _batchSquares];
        set
        {
            (_count, _origin, _sum) = ((int)value[0], value[1], value[2]);
            (_squares, _batchSum, _batchSquares) = (value[3], value[4], value[5]);
        }
    }

    /// <param name="value">The next.</param>
    /// <param name="batch">The length of a batch, the same for the whole sequence.</param>
    public void Add(double value, int batch)
    {
        _origin = _count == 0 ? value : _origin;
        value -= _origin;
        _count++;
        _sum += value;
        _squares += value * value;
        _batchSum += value;
        if (_count % batch == 0)
        {
            _batchSquares += _batchSum * _batchSum / batch;
            _batchSum = 0;
        }
    }

    /// <summary>Ends a sequence of whole batches, and gives its time. That is infinite if nothing moved.</summary>
    public double Finish(int batch)
    {
        var ofMean = _sum * _sum / _count;
        var betweenBatches = (_batchSquares - ofMean) / ((_count / batch) - 1);
        var variance = (_squares - ofMean) / (_count - 1);
        State = new double[Width];
        return variance > 0 ? betweenBatches / variance : double.PositiveInfinity;
    }
}
