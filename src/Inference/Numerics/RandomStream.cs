using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// Random numbers from Blackman and Vigna's xoshiro256++. Its whole state is four words, so it fits a checkpoint,
/// which neither <see cref="Random"/> nor MathNet's generators allow.
/// </summary>
internal sealed class RandomStream
{
    // Marsaglia and Tsang's ziggurat: 256 layers of equal area under exp(−x²/2), the lowest with the tail.
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double LayerArea = 0.00492867323399;
    private const double Ulp = 1.0 / (1L << 53);
    private static readonly double[] s_layerEdges = LayerEdges();

    private readonly double[] _edges = s_layerEdges;
    private ulong _s0,
        _s1,
        _s2,
        _s3;

    /// <summary>The stream that belongs to a seed and an identity, such as a kernel, M and replicate.</summary>
    public RandomStream(long seed, params ReadOnlySpan<long> identity)
    {
        var key = (ulong)Derive(seed, identity);
        (_s0, _s1, _s2, _s3) = (Scramble(key + 1), Scramble(key + 2), Scramble(key + 3), Scramble(key + 4));
    }

    public ulong[] State
    {
        get => [_s0, _s1, _s2, _s3];
        set => (_s0, _s1, _s2, _s3) = (value[0], value[1], value[2], value[3]);
    }

    /// <summary>A seed for the part of a larger job that has this identity.</summary>
    public static long Derive(long seed, params ReadOnlySpan<long> identity)
    {
        var key = Scramble((ulong)seed);
        foreach (var part in identity)
        {
            key = Scramble(key ^ Scramble((ulong)part + 1));
        }

        return (long)key;
    }

    /// <summary>Uniform on (0, 1).</summary>
    [MethodImpl(Lanes.Inline)]
    public double Uniform() => (long)((Next() >> 11) | 1) * Ulp;

    /// <summary>Uniform on 0..count − 1.</summary>
    [MethodImpl(Lanes.Inline)]
    public int Below(int count) => (int)Math.BigMul(Next(), (ulong)count, out _);

    /// <summary>The Metropolis-Hastings decision. A ratio that is not a number is refused.</summary>
    [MethodImpl(Lanes.Inline)]
    public bool Accepts(double logRatio) => logRatio >= 0 || Math.Log(Uniform()) < logRatio;

    [MethodImpl(Lanes.Inline)]
    public double Normal()
    {
        var bits = Next();
        var layer = (int)(bits % Layers);
        var x = ((long)bits >> 10) * Ulp * _edges[layer];
        return Math.Abs(x) < _edges[layer + 1] ? x : NormalAtEdge(layer, x);
    }

    [MethodImpl(Lanes.Hot)]
    public void FillNormal(Span<double> values)
    {
        foreach (ref var value in values)
        {
            value = Normal();
        }
    }

    /// <summary>Gamma with unit scale and a positive shape, by Marsaglia and Tsang's rejection method.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Gamma(double shape)
    {
        if (shape < 1)
        {
            return Gamma(shape + 1) * Math.Pow(Uniform(), 1 / shape);
        }

        double d = shape - (1.0 / 3),
            c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double x = Normal(),
                root = 1 + (c * x),
                v = root * root * root;
            if (v > 0 && Math.Log(Uniform()) < (0.5 * x * x) + (d * (1 - v + Math.Log(v))))
            {
                return d * v;
            }
        }
    }

    // The finaliser of SplitMix64.
    private static ulong Scramble(ulong x)
    {
        x = (x + 1) * 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    private static double Bell(double x) => Math.Exp(-0.5 * x * x);

    private static double[] LayerEdges()
    {
        var edges = new double[Layers + 1];
        (edges[0], edges[1]) = (LayerArea / Bell(TailStart), TailStart);
        for (var i = 2; i < Layers; i++)
        {
            edges[i] = Math.Sqrt(-2 * Math.Log((LayerArea / edges[i - 1]) + Bell(edges[i - 1])));
        }

        return edges;
    }

    private double NormalAtEdge(int layer, double x)
    {
        if (layer > 0)
        {
            double bottom = Bell(_edges[layer]),
                top = Bell(_edges[layer + 1]);
            return bottom + (Uniform() * (top - bottom)) < Bell(x) ? x : Normal();
        }

        while (true)
        {
            var excess = -Math.Log(Uniform()) / TailStart;
            if (Uniform() < Bell(excess))
            {
                return Math.CopySign(TailStart + excess, x);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private ulong Next()
    {
        ulong result = BitOperations.RotateLeft(_s0 + _s3, 23) + _s0,
            shifted = _s1 << 17;
        _s2 ^= _s0;
        _s3 ^= _s1;
        _s1 ^= _s2;
        _s0 ^= _s3;
        _s2 ^= shifted;
        _s3 = BitOperations.RotateLeft(_s3, 45);
        return result;
    }
}
