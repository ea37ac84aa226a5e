using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Summaries;

/// <summary>What a result says of the mean that was taken out of its series.</summary>
internal static class MeanReport
{
    public static SeriesEvent[] Events(Problem problem) =>
        Array.ConvertAll(problem.Mean?.Events ?? [], one => new SeriesEvent(
            one.Extent.Start + 1,
            one.Extent.End,
            problem.Series.Times?[one.Extent.Start],
            problem.Series.Times?[one.Extent.End - 1],
            one.Size,
            Math.Round(Partitions.PossibleCut.Capped(one.Probability), 4)
        ));

    /// <param name="problem">The series and its mean.</param>
    /// <param name="shown">Its segments' levels are the trend, where nothing more was fitted.</param>
    public static MeanSummary Of(Problem problem, Fit shown)
    {
        var mean = problem.Mean is { IsConstant: false } fitted ? fitted : Levels(shown);
        return new MeanSummary
        {
            Shape = mean.Degree switch
            {
                0 => TrendShape.None,
                1 => TrendShape.Straight,
                _ => TrendShape.Smooth,
            },
            NoiseGrowth = mean.Growth,
            Regressors =
            [
                .. problem.Series.Regressors.Zip(mean.Coefficients, (regressor, effect) =>
                    new RegressorEffect(regressor.Name, effect.Mean, effect.Lower, effect.Upper)
                ),
            ],
            SmallestStep = problem.Settings.SegmentLimit > 1 ? problem.Mean?.SmallestStep : null,
            SmallestPowerRatio =
                problem.Plan.Settled is null || problem.Partitions.MaxSegments == 1
                    ? null
                    : SmallestPowerRatio(problem),
            Index = Array.ConvertAll(mean.Knots, knot => knot + 1),
            Trend = mean.Trend,
            TrendSd = mean.Deviations,
            Gain = mean.Gains,
        };
    }

    /// <summary>Two halves whose powers differ by a factor r gain (n/2) log cosh(½ log r) over one Gaussian noise. This gain is found 9 times in 10.</summary>
    public static double SmallestPowerRatio(Problem problem)
    {
        var gain = problem.Plan.Inference.Method == ChangeMethod.Gaussian ? 16 : 48;
        var observed = problem.Partitions.Length - problem.Gaps.Count;
        return Math.Round(Math.Exp(2 * Math.Acosh(Math.Exp(2.0 * gain / observed))), 3);
    }

    private static FittedMean Levels(Fit fit)
    {
        const double WidthInDeviations = 2 * Estimate.Deviations95;
        double[] Twice(Func<SegmentSpectrum, double?> value) =>
            [.. fit.Segments.SelectMany(segment => Enumerable.Repeat(value(segment)!.Value, 2))];
        return new FittedMean(
            [.. fit.Segments.SelectMany(segment => new[] { segment.Start - 1, segment.End - 1 })],
            Twice(segment => segment.Level),
            Twice(segment => (segment.LevelUpper / WidthInDeviations) - (segment.LevelLower / WidthInDeviations)),
            Twice(_ => 1)
        );
    }
}
