namespace SdeCluster.Inference.Numerics;

/// <summary>An autoregression with a constant, fitted by least squares to chosen samples.</summary>
/// <param name="Filter">a_p, …, a_1, 1, so that it lines up with the samples up to the predicted one.</param>
/// <param name="Constant">The mean of the filter's output.</param>
internal sealed record LinearPredictor(double[] Filter, double Constant)
{
    // Of the mean square. It keeps the equations of a noiseless signal solvable.
    private const double Ridge = 1e-10;

    public int Order => Filter.Length - 1;

    /// <param name="series">The samples.</param>
    /// <param name="rows">The places of those to predict, each with <paramref name="order"/> before it.</param>
    /// <param name="order">The number of lags.</param>
    /// <param name="weights">One for each row; equal if null.</param>
    public static LinearPredictor Fit(ReadOnlySpan<double> series, int[] rows, int order, double[]? weights = null)
    {
        weights ??= [.. rows.Select(_ => 1.0)];
        var total = Blas.Sum(weights);
        var roots = Array.ConvertAll(weights, Math.Sqrt);
        var columns = new double[order + 1][];
        var means = new double[order + 1];
        for (var k = 0; k <= order; k++)
        {
            var column = columns[k] = new double[rows.Length];
            for (var i = 0; i < rows.Length; i++)
            {
                column[i] = series[rows[i] - order + k];
            }

            means[k] = Blas.Dot(column, weights) / total;
            for (var i = 0; i < rows.Length; i++)
            {
                column[i] = roots[i] * (column[i] - means[k]);
            }
        }

        double[] filter = [.. LeastSquares.Fit(columns, Ridge).Select(coefficient => -coefficient), 1];
        return new LinearPredictor(filter, Blas.Dot(filter, means));
    }

    /// <summary>The error of predicting sample t from those before it.</summary>
    public double Error(ReadOnlySpan<double> series, int t) => Blas.Dot(Filter, series[(t - Order)..]) - Constant;

    /// <summary>Every sample's error. The first ones are predicted from those after them, which have the same law.</summary>
    public double[] Errors(ReadOnlySpan<double> series)
    {
        var errors = new double[series.Length];
        Array.Fill(errors, -Constant);
        var later = series.Length - Order;
        for (var k = 0; k <= Order; k++)
        {
            Blas.AddMultiple(series.Slice(k, later), Filter[k], errors.AsSpan(Order));
            Blas.AddMultiple(series.Slice(Order - k, Order), Filter[k], errors);
        }

        return errors;
    }
}
