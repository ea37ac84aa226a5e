using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// Least squares by elimination on the columns' products [X y]′[X y], of which only the upper triangle is used. Once some
/// regressors are eliminated, the last entry is their residual sum of squares, and their pivots multiply to det X′X.
/// </summary>
internal static class LeastSquares
{
    /// <summary>Takes a regressor out of the columns after it: S_ij becomes S_ij − S_ci S_cj / pivot.</summary>
    /// <param name="products">Row by row.</param>
    /// <param name="size">The number of columns.</param>
    /// <param name="column">c.</param>
    /// <param name="pivot">S_cc, plus any ridge.</param>
    [MethodImpl(Lanes.Hot)]
    public static void Eliminate(Span<double> products, int size, int column, double pivot)
    {
        var row = products.Slice(column * size, size);
        for (var i = column + 1; i < size; i++)
        {
            Blas.AddMultiple(row[i..], -row[i] / pivot, products[((i * size) + i)..]);
        }
    }

    /// <summary>The coefficients of the last column on the others. A column that is all zero gets 0.</summary>
    /// <param name="columns">Equally long.</param>
    /// <param name="ridge">As a share of the regressors' mean sum of squares.</param>
    public static double[] Fit(double[][] columns, double ridge = 0)
    {
        var size = columns.Length;
        var products = new double[size * size];
        double trace = 0;
        for (var i = 0; i < size - 1; i++)
        {
            for (var j = i; j < size; j++)
            {
                products[(i * size) + j] = Blas.Dot(columns[i], columns[j]);
            }

            trace += products[(i * size) + i];
        }

        var coefficients = new double[size - 1];
        for (var i = 0; i < coefficients.Length; i++)
        {
            ref var pivot = ref products[(i * size) + i];
            pivot += (ridge * trace / coefficients.Length) + double.Epsilon;
            Eliminate(products, size, i, pivot);
        }

        for (var i = coefficients.Length - 1; i >= 0; i--)
        {
            var row = products.AsSpan(i * size, size);
            coefficients[i] = (row[^1] - Blas.Dot(coefficients.AsSpan(i + 1), row[(i + 1)..])) / row[i];
        }

        return coefficients;
    }

    /// <summary>The coefficient of one regressor, with no constant.</summary>
    public static double Slope(double[] values, double[] regressor) => Fit([regressor, values])[0];

    /// <summary>The straight line through the values that are not NaN, at every sample.</summary>
    public static double[] Line(IReadOnlyList<double> values)
    {
        double[] times = [.. Enumerable.Range(0, values.Count).Where(t => !double.IsNaN(values[t]))];
        var observed = Array.ConvertAll(times, t => values[(int)t]);
        var middle = Blas.Centre(times, times);
        var mean = Blas.Centre(observed, observed);
        var slope = Slope(observed, times);
        return [.. values.Select((_, t) => mean + (slope * (t - middle)))];
    }
}
