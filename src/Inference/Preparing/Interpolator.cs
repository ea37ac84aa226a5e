using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Preparing;

/// <summary>Predicts a sample of a centred series from those on both sides, under an autoregression.</summary>
/// <param name="filter">The whitening filter, from <see cref="Burg"/>. The series must be four times as long.</param>
internal sealed class Interpolator(double[] filter)
{
    // Away from the ends, the row of the precision matrix: the filter's own autocorrelation, over its middle term.
    private readonly double[] _row = Row(filter);

    private int Order => filter.Length - 1;

    /// <summary>The usual size of an error from one side, over that of an error from both.</summary>
    public double OneSidedScale => Math.Sqrt(Blas.Dot(filter, filter));

    /// <summary>The mean of sample t given all the others. Its own value is never read, so it may be of any size.</summary>
    public double Expected(double[] series, int t)
    {
        var own = series[t];
        series[t] = 0;
        var expected = -Error(series, t);
        series[t] = own;
        return expected;
    }

    /// <summary>How far each sample is from its expected value.</summary>
    public double[] Errors(double[] series) => [.. Enumerable.Range(0, series.Length).Select(t => Error(series, t))];

    /// <summary>The usual size of an error away from the ends, over its usual size at sample t.</summary>
    public double Sharpness(int t, int length)
    {
        var used = filter.AsSpan(0, Math.Min(Order, Math.Min(t, length - 1 - t)) + 1);
        return used.Length == filter.Length ? 1 : Math.Sqrt(Blas.Dot(used, used) / Blas.Dot(filter, filter));
    }

    /// <summary>The error of predicting sample t from those before it, or with a step of 1 from those after. Null at an end.</summary>
    public double? OneSidedError(double[] series, int t, int step)
    {
        var furthest = t + (step * Order);
        return furthest < 0 || furthest >= series.Length
            ? null
            : filter.Select((a, k) => a * series[t + (step * k)]).Sum();
    }

    private static double[] Row(double[] filter)
    {
        var order = filter.Length - 1;
        double AtLag(int lag) => Blas.Dot(filter.AsSpan(Math.Abs(lag)), filter);
        return [.. Enumerable.Range(-order, (2 * order) + 1).Select(lag => AtLag(lag) / AtLag(0))];
    }

    private double Error(double[] series, int t)
    {
        if (t >= Order && t + Order < series.Length)
        {
            return Blas.Dot(_row, series.AsSpan(t - Order));
        }

        // Near an end, only the predictions that run towards it have this sample in them.
        var inwards = t < Order ? 1 : -1;
        var fromEnd = Math.Min(t, series.Length - 1 - t);
        double total = 0;
        double weight = 0;
        for (var k = 0; k <= fromEnd; k++)
        {
            total += filter[k] * OneSidedError(series, t - (inwards * k), inwards)!.Value;
            weight += filter[k] * filter[k];
        }

        return total / weight;
    }
}
