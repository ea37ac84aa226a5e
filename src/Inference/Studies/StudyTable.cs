using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Studies;

/// <summary>A measure over the replicates in which it is defined. One replicate has no standard error.</summary>
internal sealed record Statistic(double Mean, double? StandardError, double Median, int Count)
{
    public static Statistic Of(IReadOnlyList<double> values)
    {
        var mean = values.Average();
        double? error =
            values.Count > 1
                ? Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1) / values.Count)
                : null;
        return new(mean, error, Quantiles.Of([.. values], 0.5), values.Count);
    }

    /// <summary>With the root mean square for the mean. Its error is by the delta method.</summary>
    public static Statistic RootMeanSquare(IReadOnlyList<double> values)
    {
        var squares = Of([.. values.Select(value => value * value)]);
        var root = Math.Sqrt(squares.Mean);
        return Of(values) with
        {
            Mean = root,
            StandardError = root > 0 ? squares.StandardError / (2 * root) : squares.StandardError,
        };
    }
}

/// <param name="Method">Such as "spline optimal, exact".</param>
/// <param name="Measures">Over the replicates.</param>
/// <param name="MedianCutError">Over every true change of every replicate.</param>
internal sealed record StudyRow(string Method, Dictionary<Metric, Statistic> Measures, double? MedianCutError);

/// <summary>The methods compared on one process at one length.</summary>
internal sealed record StudyTable(string Process, int Length, int Replicates, IReadOnlyList<StudyRow> Rows)
{
    public static List<StudyTable> Of(IEnumerable<ReplicateResult> replicates) =>
        [
            .. replicates
                .GroupBy(one => (one.Process, one.Length))
                .Select(group => new StudyTable(
                    group.Key.Process,
                    group.Key.Length,
                    group.Count(),
                    [
                        .. group
                            .SelectMany(one => one.Methods)
                            .GroupBy(method => method.Method, method => method.Score)
                            .Select(RowOf),
                    ]
                )),
        ];

    // A bound on a variance is a bound on the mean square.
    private static Statistic StatisticOf(Metric metric, double[] values) =>
        metric == Metric.LineFrequencyError ? Statistic.RootMeanSquare(values) : Statistic.Of(values);

    private static StudyRow RowOf(IGrouping<string, FitScore> scores) =>
        new(
            scores.Key,
            scores
                .SelectMany(score => score.Measures)
                .GroupBy(measure => measure.Key, measure => measure.Value)
                .OrderBy(values => values.Key)
                .ToDictionary(values => values.Key, values => StatisticOf(values.Key, [.. values])),
            scores.SelectMany(score => score.CutErrors).Select(error => (double)error).ToArray() is [_, ..] errors
                ? Quantiles.Of(errors, 0.5)
                : null
        );
}
