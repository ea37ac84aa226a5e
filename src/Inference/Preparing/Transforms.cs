using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Preparing;

/// <summary>Applies the user's transforms to a series. A missing value stays missing, as does a difference that needs one.</summary>
internal static class Transforms
{
    public static TimeSeries Apply(TimeSeries series, IEnumerable<Transform> steps) => steps.Aggregate(series, Apply);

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
            Transform.Diff => series with
            {
                Values = [.. series.Values.Skip(1).Zip(series.Values, (next, previous) => next - previous)],
                Times = series.Times?.Skip(1).ToArray(),
            },
            _ => series with { Values = Detrend(series.Values) },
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
