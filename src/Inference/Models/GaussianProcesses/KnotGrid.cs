using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>
/// The low-rank form of a Gaussian process: its values at evenly spaced knots, joined by cubics through the four
/// nearest. A short series has a knot at each Fourier frequency, which is the dense process exactly.
/// </summary>
internal sealed class KnotGrid
{
    /// <summary>The knots that one frequency depends on.</summary>
    public const int Reach = 4;

    private const double KnotsPerRootOfLength = 3.2;
    private const int FewestKnots = 64;
    private const int MostKnots = 256;

    public KnotGrid(int length, int? count = null)
    {
        var fourierFrequencies = (length / 2) + 1;
        var usual = Math.Clamp(Lanes.Pad((int)(KnotsPerRootOfLength * Math.Sqrt(length))), FewestKnots, MostKnots);
        Count = Math.Min(fourierFrequencies, count ?? usual);
        Spacing = (double)(length / 2) / length / (Count - 1);
    }

    public int Count { get; }

    public int Stride => Lanes.Pad(Count);

    /// <summary>In cycles a sample. The first knot is at frequency zero.</summary>
    public double Spacing { get; }

    public Interpolation At(IEnumerable<double> frequencies) =>
        new([.. frequencies.Select(frequency => frequency / Spacing)], Count);

    /// <summary>The sparse matrix Φ that takes values at the knots to values at some frequencies.</summary>
    internal sealed class Interpolation
    {
        private readonly int[] _first;
        private readonly double[] _weights;

        public Interpolation(double[] positions, int knots)
        {
            _first = [.. positions.Select(position => Math.Clamp((int)position - 1, 0, knots - Reach))];
            _weights = [.. positions.SelectMany((position, row) => LagrangeWeights(position - _first[row]))];
        }

        public int Count => _first.Length;

        public int FirstKnot(int row) => _first[row];

        public ReadOnlySpan<double> Weights(int row) => _weights.AsSpan(Reach * row, Reach);

        [MethodImpl(Lanes.Hot)]
        public void Apply(ReadOnlySpan<double> atKnots, Span<double> values)
        {
            for (var row = 0; row < _first.Length; row++)
            {
                var w = Weights(row);
                var a = atKnots.Slice(_first[row], Reach);
                values[row] = (w[0] * a[0]) + (w[1] * a[1]) + ((w[2] * a[2]) + (w[3] * a[3]));
            }
        }

        // The cubic through knots 0, 1, 2 and 3, at t.
        private static double[] LagrangeWeights(double t) =>
            [
                -(t - 1) * (t - 2) * (t - 3) / 6,
                t * (t - 2) * (t - 3) / 2,
                -t * (t - 1) * (t - 3) / 2,
                t * (t - 1) * (t - 2) / 6,
            ];
    }
}
