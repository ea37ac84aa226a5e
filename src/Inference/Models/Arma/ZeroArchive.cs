using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// A proposal for all of C's zeros at once: one of the sets that it holds, with each factor moved a little. Where roots crowd near the
/// unit circle the posterior is a thin, curved ridge in the coefficients, which no ellipsoid fits, but is round in the zeros.
/// </summary>
/// <param name="length">Of the segment.</param>
internal sealed class ZeroArchive(int length)
{
    private readonly List<(int Order, NearZero[] Factors)> _sets = [];

    public int Count => _sets.Count;

    public void Add(Polynomial ma)
    {
        if (Zeros.Of(ma) is [_, ..] factors)
        {
            _sets.Add((ma.Order, Array.ConvertAll(factors, factor => NearZero.Of(factor, length))));
        }
    }

    public void Draw(RandomStream random, Zeros zeros)
    {
        zeros.Clear();
        foreach (var near in _sets[random.Below(Count)].Factors)
        {
            zeros.Add(near.Draw(random));
        }
    }

    /// <summary>Of C's order and coefficients.</summary>
    [MethodImpl(Lanes.Hot)]
    public double LogDensity(Zeros zeros)
    {
        var (order, total) = (zeros.Order, 0.0);
        Span<double> matched = stackalloc double[1 << zeros.Count];
        foreach (var set in _sets)
        {
            total +=
                set.Order == order && set.Factors.Length == zeros.Count ? Permanent(set.Factors, zeros, matched) : 0;
        }

        return Math.Log(total / Count) - zeros.LogJacobian;
    }

    // Any factor may have come from any centre. Entry s sums the ways in which the first centres can give the subset s.
    [MethodImpl(Lanes.Hot)]
    private static double Permanent(NearZero[] centres, Zeros zeros, Span<double> matched)
    {
        var count = centres.Length;
        Span<double> densities = stackalloc double[count * count];
        for (var i = 0; i < count; i++)
        {
            var row = densities.Slice(i * count, count);
            for (var j = 0; j < count; j++)
            {
                row[j] = centres[i].Density(zeros[j]);
            }

            if (!row.ContainsAnyExcept(0))
            {
                return 0;
            }
        }

        matched.Clear();
        matched[0] = 1;
        for (var subset = 1; subset < matched.Length; subset++)
        {
            var row = densities[((BitOperations.PopCount((uint)subset) - 1) * count)..];
            for (var j = 0; j < count; j++)
            {
                matched[subset] += (subset >> j) % 2 == 1 ? row[j] * matched[subset ^ (1 << j)] : 0;
            }
        }

        return matched[^1];
    }
}
