using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Drift;

/// <summary>A polynomial of every order up to its own, from the arcsines of its reflections, with its derivatives by those.</summary>
internal sealed class Reflected(int order)
{
    // This keeps a root off the circle, where a run's first samples would have no density.
    private const double Largest = 1 - 1e-9;

    private readonly double[][][] _slopes = [.. Enumerable.Range(0, order + 1).Select(m => Rows(m, _ => m + 1))];

    /// <summary>Entry m is the polynomial of the first m reflections.</summary>
    public double[][] Terms { get; } = Rows(order + 1, m => m + 1);

    /// <summary>Entry m is the deviation of the innovations over that of the errors of order m.</summary>
    public double[] Shrinking { get; } = new double[order + 1];

    public double[] Tangents { get; } = new double[order];

    public static double Reflection(double angle) => Largest * Math.Sin(angle);

    /// <summary>Of the terms of order m, by angle j.</summary>
    public double[] Slopes(int m, int j) => _slopes[m][j];

    [MethodImpl(Lanes.Hot)]
    public void Set(ReadOnlySpan<double[]> angles, int time, bool withSlopes)
    {
        Terms[0][0] = Shrinking[order] = 1;
        for (var m = 1; m <= order; m++)
        {
            var (sin, cos) = Math.SinCos(angles[m - 1][time]);
            var (reflection, lower) = (Largest * sin, Terms[m - 1]);
            Shrinking[m - 1] = Math.Sqrt((1 - reflection) * (1 + reflection));
            Tangents[m - 1] = reflection * cos / (Shrinking[m - 1] * Shrinking[m - 1]);
            lower.CopyTo(Terms[m], 0);
            Polynomial.StepUp(Terms[m], m, reflection);
            for (var j = 0; j < m && withSlopes; j++)
            {
                var slopes = _slopes[m][j];
                for (var i = 1; i <= m; i++)
                {
                    slopes[i] =
                        j == m - 1 ? cos * lower[m - i]
                        : i < m ? _slopes[m - 1][j][i] + (reflection * _slopes[m - 1][j][m - i])
                        : 0;
                }
            }
        }

        for (var m = order - 1; m >= 0; m--)
        {
            Shrinking[m] *= Shrinking[m + 1];
        }
    }

    private static double[][] Rows(int count, Func<int, int> length) =>
        [.. Enumerable.Range(0, count).Select(m => new double[length(m)])];
}
