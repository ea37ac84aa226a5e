using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>A mixture of normal densities in a few dimensions, each given by its mean and a square root of its covariance.</summary>
internal sealed class MultivariateMixture
{
    private readonly Part[] _parts;

    /// <param name="parts">The weights need not add up to 1.</param>
    public MultivariateMixture(IReadOnlyList<(double Weight, double[] Mean, Matrix<double> Root)> parts)
    {
        var total = parts.Sum(part => part.Weight);
        _parts = new Part[parts.Count];
        for (var i = 0; i < parts.Count; i++)
        {
            var (weight, mean, root) = parts[i];
            var share = weight / total;
            var height = share / Math.Abs(root.Determinant()) / Math.Pow(2 * Math.PI, 0.5 * mean.Length);
            _parts[i] = new Part(share, mean, root.ToArray(), root.Inverse().ToArray(), height);
        }
    }

    /// <summary>point = centre + scale · root · z, for standard normal z.</summary>
    public static void Draw(
        ReadOnlySpan<double> centre,
        double scale,
        double[,] root,
        RandomStream random,
        Span<double> point
    )
    {
        centre.CopyTo(point);
        for (var k = 0; k < point.Length; k++)
        {
            var z = scale * random.Normal();
            for (var i = 0; i < point.Length; i++)
            {
                point[i] += root[i, k] * z;
            }
        }
    }

    public void Draw(RandomStream random, Span<double> point)
    {
        var chosen = 0;
        var left = random.Uniform() - _parts[0].Weight;
        while (left > 0 && chosen < _parts.Length - 1)
        {
            chosen++;
            left -= _parts[chosen].Weight;
        }

        Draw(_parts[chosen].Mean, 1, _parts[chosen].Root, random, point);
    }

    public double LogDensity(ReadOnlySpan<double> point)
    {
        var density = double.Epsilon;
        foreach (var part in _parts)
        {
            double squares = 0;
            for (var i = 0; i < point.Length; i++)
            {
                double z = 0;
                for (var k = 0; k < point.Length; k++)
                {
                    z += part.InverseRoot[i, k] * (point[k] - part.Mean[k]);
                }

                squares += z * z;
            }

            density += part.Height * Math.Exp(-0.5 * squares);
        }

        return Math.Log(density);
    }

    /// <summary>One normal density. Its height is its weight times its density at the mean.</summary>
    private sealed record Part(double Weight, double[] Mean, double[,] Root, double[,] InverseRoot, double Height);
}
