using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Preparing;

/// <summary>Applies the user's transforms to a series. A missing value stays missing, as does a difference that needs one.
/// The linear ones are applied to its regressors too, so that their coefficients keep their meaning.</summary>
internal static class Transforms
{
    public static TimeSeries Apply(TimeSeries series, IEnumerable<Transform> steps) =>
        steps.Aggregate(WhereRegressorsAre(series), Apply);

    /// <summary>How many samples these steps take from the start of a series.</summary>
    public static int SamplesLost(IEnumerable<Transform> steps) => steps.Count(step => step == Transform.Diff);

    /// <summary>The residuals from the least-squares line.</summary>
    public static double[] Detrend(IReadOnlyList<double> values) =>
        values.Count(double.IsNaN) > values.Count - 2
            ? [.. values]
            : [.. values.Zip(LeastSquares.Line(values), (value, line) => value - line)];

    private static TimeSeries Apply(TimeSeries series, Transform step) =>
        step switch
        {
            Transform.Sqrt => Map(series, step, Math.Sqrt),
            Transform.Root4 => Map(series, step, value => Math.Sqrt(Math.Sqrt(value))),
            Transform.Log => Map(series, step, Math.Log),
            Transform.Envelope => series with { Values = Envelope(series.Values) },
            Transform.Diff => series with
            {
                Values = Differences(series.Values),
                Times = series.Times?.Skip(1).ToArray(),
                Regressors =
                [
                    .. series.Regressors.Select(regressor => regressor with { Values = Differences(regressor.Values) }),
                ],
            },
            _ => series with
            {
                Values = Detrend(series.Values),
                Regressors =
                [
                    .. series.Regressors.Select(regressor => regressor with { Values = Detrend(regressor.Values) }),
                ],
            },
        };

    // A missing value counts as the mean, and stays missing.
    private static double[] Envelope(IReadOnlyList<double> values)
    {
        var largest = Math.Max(PreparedSeries.Present(values).DefaultIfEmpty().Max(Math.Abs), double.Epsilon);
        var mean = PreparedSeries.Present(values).DefaultIfEmpty().Average(value => value / largest);
        Complex[] signal = [.. values.Select(value => double.IsNaN(value) ? 0 : (value / largest) - mean)];
        Fourier.Forward(signal);
        for (var j = 1; j < signal.Length; j++)
        {
            signal[j] *= 1 + Math.Sign(signal.Length - (2 * j));
        }

        Fourier.Inverse(signal);
        return [.. values.Zip(signal, (value, analytic) => double.IsNaN(value) ? value : largest * analytic.Magnitude)];
    }

    private static double[] Differences(IReadOnlyList<double> values) =>
        [.. values.Skip(1).Zip(values, (next, previous) => next - previous)];

    private static TimeSeries WhereRegressorsAre(TimeSeries series) =>
        series.Regressors.Count == 0
            ? series
            : series with
            {
                Values =
                [
                    .. series.Values.Select(
                        (value, t) =>
                            series.Regressors.Any(regressor => double.IsNaN(regressor.Values[t])) ? double.NaN : value
                    ),
                ],
            };

    private static TimeSeries Map(TimeSeries series, Transform step, Func<double, double> function)
    {
        double[] mapped = [.. series.Values.Select(function)];
        var bad = Enumerable
            .Range(0, mapped.Length)
            .FirstOrDefault(t => !double.IsFinite(mapped[t]) && !double.IsNaN(series.Values[t]), -1);
        if (bad >= 0)
        {
            var when = series.Times is { } times ? $" ({times[bad]})" : "";
            throw new InvalidInputException(
                $"{Setting.Transform.Is(Names.Of(step))} needs {(step == Transform.Log ? "positive values" : "values of at least 0")}, but sample {bad + 1}{when} is {series.Values[bad]:G6}. "
                    + "Leave that transform out, put it before any diff or detrend, or add a constant to the data."
            );
        }

        return series with
        {
            Values = mapped,
        };
    }
}
