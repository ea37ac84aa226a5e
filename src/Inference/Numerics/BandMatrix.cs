namespace SdeCluster.Inference.Numerics;

/// <summary>A positive definite matrix that is zero beyond a band around its diagonal. Only the lower half is kept.</summary>
internal sealed class BandMatrix(int size, int band)
{
    private readonly double[] entries = new double[size * (band + 1)];

    public ref double this[int row, int column] => ref entries[(row * (band + 1)) + row - column];

    /// <summary>Replaces the matrix by its Cholesky factor, and a right-hand side by the solution.</summary>
    public void Solve(double[] vector)
    {
        for (var i = 0; i < size; i++)
        {
            var start = Math.Max(i - band, 0);
            for (var j = start; j <= i; j++)
            {
                var sum = this[i, j];
                for (var k = start; k < j; k++)
                {
                    sum -= this[i, k] * this[j, k];
                }

                this[i, j] = j < i ? sum / this[j, j] : Math.Sqrt(sum);
                vector[i] = j < i ? vector[i] - (this[i, j] * vector[j]) : vector[i] / this[i, i];
            }
        }

        for (var i = size - 1; i >= 0; i--)
        {
            vector[i] /= this[i, i];
            for (var j = Math.Max(i - band, 0); j < i; j++)
            {
                vector[j] -= this[i, j] * vector[i];
            }
        }
    }
}
