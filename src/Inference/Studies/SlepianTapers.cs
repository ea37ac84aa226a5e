namespace SdeCluster.Inference.Studies;

/// <summary>
/// Discrete prolate spheroidal sequences: the leading eigenvectors of Slepian's tridiagonal matrix. Bisection and
/// inverse iteration find each in O(n), where a dense eigensolver would take O(n³).
/// </summary>
internal static class SlepianTapers
{
    /// <summary>Each has unit energy and an arbitrary sign.</summary>
    public static IEnumerable<double[]> Of(int n, double bandwidth, int count)
    {
        double[] diagonal =
        [
            .. Enumerable
                .Range(0, n)
                .Select(t => Math.Pow((n - 1 - (2.0 * t)) / 2, 2) * double.CosPi(2 * bandwidth / n)),
        ];
        double[] beside = [.. Enumerable.Range(0, n).Select(t => t * (n - (double)t) / 2)];
        var pivots = new double[n];

        // The pivots of the shifted matrix: as many are positive as there are eigenvalues above the shift.
        int Above(double shift)
        {
            for (var t = 0; t < n; t++)
            {
                var pivot = diagonal[t] - shift - (t > 0 ? beside[t] * beside[t] / pivots[t - 1] : 0);
                pivots[t] = pivot == 0 ? 1e-30 : pivot;
            }

            return pivots.Count(pivot => pivot > 0);
        }

        for (var k = 0; k < count; k++)
        {
            double low = -(double)n * n,
                high = (double)n * n;
            while (high - low > 1e-6 + (1e-15 * n * n))
            {
                var middle = 0.5 * (low + high);
                (low, high) = Above(middle) > k ? (middle, high) : (low, middle);
            }

            yield return InverseIteration(pivots, beside);
        }
    }

    private static double[] InverseIteration(double[] pivots, double[] beside)
    {
        var n = pivots.Length;
        double[] vector = [.. Enumerable.Range(0, n).Select(t => Math.Exp(-6.0 * t / n))];
        for (var round = 0; round < 3; round++)
        {
            for (var t = 1; t < n; t++)
            {
                vector[t] -= beside[t] / pivots[t - 1] * vector[t - 1];
            }

            for (var t = n - 1; t >= 0; t--)
            {
                vector[t] = (vector[t] - (t + 1 < n ? beside[t + 1] * vector[t + 1] : 0)) / pivots[t];
            }

            var norm = Math.Sqrt(vector.Sum(value => value * value));
            vector = [.. vector.Select(value => value / norm)];
        }

        return vector;
    }
}
