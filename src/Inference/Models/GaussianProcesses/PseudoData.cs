using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>
/// A Gaussian stand-in for the likelihood of the knot values a: as if y = G′a plus unit noise had been observed, where
/// G G′ is the curvature and G is lower triangular with <see cref="KnotGrid.Reach"/> bands.
/// </summary>
internal sealed class PseudoData
{
    private const int Reach = KnotGrid.Reach;

    // No frequency bears on the knot at zero when the knots are dense.
    private const double Ridge = 1e-4;

    private readonly int _count;
    private readonly double _constant;

    /// <param name="point">Where the likelihood is expanded.</param>
    /// <param name="logLikelihood">Its value there.</param>
    /// <param name="gradient">Its gradient there.</param>
    /// <param name="bands">The curvature: entry Reach·j + d is its element (j + d, j). It is factorised in place.</param>
    /// <param name="shift">Moves the stand-in up the log PSD, from the posterior's mode towards its mean.</param>
    public PseudoData(double[] point, double logLikelihood, double[] gradient, double[] bands, double shift)
    {
        _count = gradient.Length;
        Bands = [.. Enumerable.Range(0, Reach).Select(_ => new AlignedBuffer(_count))];
        Observed = new AlignedBuffer(_count);

        // A banded Cholesky factorisation, which solves G · score = gradient as it goes.
        for (var j = 0; j < _count; j++)
        {
            var root = Math.Sqrt(Math.Max(bands[Reach * j], 0) + Ridge);
            var score = gradient[j] / root;
            Bands[0][j] = root;
            for (var d = 1; d < Reach && j + d < _count; d++)
            {
                Bands[d][j] = bands[(Reach * j) + d] / root;
                gradient[j + d] -= Bands[d][j] * score;
                for (var e = 1; e <= d; e++)
                {
                    bands[(Reach * (j + e)) + d - e] -= Bands[e][j] * Bands[d][j];
                }
            }

            Observed[j] = score;
        }

        // y = score + G′(point + shift).
        _constant = logLikelihood + (0.5 * Vectors.Dot(Observed, Observed));
        var expected = new double[Observed.Length];
        Observe([.. point.Select(value => value + shift), .. new double[Reach]], expected);
        Vectors.Combine(1, Observed, 1, expected, Observed);
    }

    /// <summary>Entry j of band d is G's element (j + d, j).</summary>
    public AlignedBuffer[] Bands { get; }

    /// <summary>y.</summary>
    public AlignedBuffer Observed { get; }

    /// <summary>The log of the stand-in, given the squared length of y − G′a or its like.</summary>
    public double LogDensity(double squaredResidual) => _constant - (0.5 * squaredResidual);

    /// <summary>result = G′a. The values must be finite, and reach <see cref="KnotGrid.Reach"/> past the padding.</summary>
    [MethodImpl(Lanes.Inline)]
    public void Observe(ReadOnlySpan<double> values, Span<double> result)
    {
        Lanes.Require(values.Length >= Observed.Length + Reach - 1 && result.Length >= Observed.Length);
        if (Lanes.Wide)
        {
            Observe<WideLanes>(values, result);
        }
        else
        {
            Observe<PortableLanes>(values, result);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Observe<T>(ReadOnlySpan<double> values, Span<double> result)
        where T : struct, ILanes<T>
    {
        ReadOnlySpan<double> g0 = Bands[0];
        ReadOnlySpan<double> g1 = Bands[1];
        ReadOnlySpan<double> g2 = Bands[2];
        ReadOnlySpan<double> g3 = Bands[3];
        for (var j = 0; j < g0.Length; j += T.Count)
        {
            var near = T.MultiplyAdd(T.Load(g0, j), T.Load(values, j), T.Load(g1, j) * T.Load(values, j + 1));
            var far = T.MultiplyAdd(T.Load(g2, j), T.Load(values, j + 2), T.Load(g3, j) * T.Load(values, j + 3));
            (near + far).Store(result, j);
        }
    }
}
