using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Arma;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// Burg's method. With f and b the errors of the forward and backward predictors so far, the next reflection is
/// k = −2 f′b / (f′f + b′b). An instance is a reusable buffer.
/// </summary>
internal sealed class Burg(int longest)
{
    private readonly AlignedBuffer _forward = new(longest + Lanes.Block);
    private readonly AlignedBuffer _backward = new(longest + Lanes.Block);
    private int _length;

    public int Order { get; private set; }

    /// <summary>The errors of the predictions of the samples from <see cref="Order"/> on.</summary>
    public ReadOnlySpan<double> Innovations => _forward.Span[Order.._length];

    /// <summary>The whitening filter a of the order with the least AIC. The innovations are Σ_k a_k x_{t−k}, with a_0 = 1.</summary>
    public static double[] Filter(double[] values, int highestOrder)
    {
        var burg = new Burg(values.Length);
        burg.Start(values, level: 0);
        var filter = new Polynomial(Math.Clamp(values.Length - 1, 0, highestOrder));
        while (filter.Order < filter.Capacity && burg.Next(floor: 0) is > -1 + 1e-12 and < 1 - 1e-12 and var reflection)
        {
            filter.Raise(reflection);
        }

        filter.SetReflections(filter.Reflections, Levinson.OrderByAic(filter.Reflections, values.Length));
        return [.. filter.Terms];
    }

    /// <summary>Turns to these samples less a level, at order 0.</summary>
    public void Start(ReadOnlySpan<double> samples, double level)
    {
        _length = samples.Length;
        Order = 0;
        Blas.Shift(samples, -level, _forward);
        _forward.First(_length).CopyTo(_backward);
    }

    /// <summary>Raises the order by one, and returns its reflection.</summary>
    /// <param name="floor">The variance of a white noise that the samples are taken to contain as well.</param>
    [MethodImpl(Lanes.Hot)]
    public double Next(double floor)
    {
        // The backward errors stay where they are, and meet forward errors one sample later at each order.
        Order++;
        var count = _length - Order;
        var forward = _forward.Slice(Order, Lanes.Pad(count));
        var backward = _backward.First(Lanes.Pad(count));
        forward[count..].Clear();
        backward[count..].Clear();
        var power = Vectors.Dot(forward, forward) + Vectors.Dot(backward, backward) + (2 * count * floor);
        var k = -2 * Vectors.Dot(forward, backward) / power;

        // f becomes f + k·b, and b becomes b + k·f, which is (1 − k²)b + k times the new f.
        Vectors.Combine(1, forward, k, backward, forward);
        Vectors.Combine((1 - k) * (1 + k), backward, k, forward, backward);
        return k;
    }
}
