using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>How alike each two blocks of a window are.</summary>
internal static class BlockSimilarity
{
    // A feature that varies by rounding alone is left out.
    private const double LeastSquares = 1e-20;

    /// <summary>The products of each two blocks' features, with every feature centred and scaled to the same spread.</summary>
    public static Matrix<double> Products(List<double[]> features)
    {
        var blocks = features[0].Length;
        double[][] rows = [.. Enumerable.Range(0, blocks).Select(_ => new double[features.Count])];
        var centred = new double[blocks];
        foreach (var (f, feature) in features.Index())
        {
            Blas.Centre(feature, centred);
            var squares = Blas.Dot(centred, centred);
            var scale = squares > LeastSquares ? 1 / Math.Sqrt(squares) : 0;
            for (var block = 0; block < blocks; block++)
            {
                rows[block][f] = scale * centred[block];
            }
        }

        return Matrix<double>.Build.Dense(blocks, blocks, (i, j) =>
            Blas.Dot(rows[i], rows[j]) + (i == j ? LeastSquares : 0)
        );
    }

    /// <summary>The correlations between blocks, once the features have been partly whitened.</summary>
    /// <param name="products">A weighted sum of <see cref="Products"/>.</param>
    /// <param name="shrinkage">The more of it, the less they are whitened.</param>
    public static Matrix<double> Of(Matrix<double> products, double shrinkage)
    {
        // P (P + ridge)⁻¹ is the same product after whitening by the features' covariance, shrunk towards a sphere.
        // The ways in which blocks differ most then count little more than the others.
        var blocks = products.RowCount;
        var ridge = Matrix<double>.Build.DenseIdentity(blocks) * (shrinkage * products.Trace() / blocks);
        var whitened = (products + ridge).Cholesky().Solve(products);

        // Each block is scaled to unit length, so that a burst is one odd block and no more.
        var lengths = whitened.Diagonal().PointwiseSqrt();
        return whitened.PointwiseDivide(lengths.OuterProduct(lengths));
    }
}
