using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>The log of a product of many factors, with one logarithm for each stretch of them that stays well within range.</summary>
internal struct LogProduct()
{
    private const double Bound = 1e100;

    private double _log;
    private double _product = 1;

    public readonly double Value => _log + Math.Log(_product);

    [MethodImpl(Lanes.Inline)]
    public void Multiply(double factor)
    {
        _product *= factor;
        if (_product is < 1 / Bound or > Bound)
        {
            _log += Math.Log(_product);
            _product = 1;
        }
    }
}
