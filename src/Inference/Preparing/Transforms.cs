using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Preparing;

/// <summary>Applies the user's transforms to a series. A missing value stays missing, as does a difference that needs one.</summary>
internal static class Transforms
{
    public static TimeSeries Apply(TimeSeries series, IEnumerable<Transform> steps) => steps.Aggregate(series, Apply);

    /// <summary>How many samples these steps take from the start of a series.</summary>
    public static int SamplesLost(IEnumerable<Transform> steps) => steps.Count(step => step == Transform.Diff);

    /// <summary>The residuals from the least-squares line.</summary>
    public static double[] Detrend(IReadOnlyList<double> values)
    {
        if (values.Any(double.IsNaN))
        {
            return DetrendAcrossGaps(values);
        }

        double n = values.Count;
        double middle = (n - 1) / 2;
        double mean = values.Average();
        var slope = values.Select((value, t) => (t - middle) * (value - mean)).Sum() / (n * ((n * n) - 1) / 12);
        return [.. values.Select((value, t) => value - mean - (slope * (t - middle)))];
    }

    private static double[] DetrendAcrossGaps(IReadOnlyList<double> values)
    {
        int[] times = [.. Enumerable.Range(0, values.Count).Where(t => !double.IsNaN(values[t]))];
        if (times.Length < 2)
        {
            return [.. values];
        }

        var middle = times.Average();
        var mean = times.Average(t => values[t]);
        var slope = times.Sum(t => (t - middle) * (values[t] - mean)) / times.Sum(t => (t - middle) * (t - middle));
        return [.. values.Select((value, t) => value - mean - (slope * (t - middle)))];
    }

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
