using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Preparing;

/// <summary>Takes a fitted mean and the events out of a series, which leaves the cycles and the noise for the chains.</summary>
/// <param name="clean">The series.</param>
/// <param name="model">Its final model, on values that were not dithered for the search.</param>
/// <param name="events">Their samples are missing in the model.</param>
internal sealed class MeanRemoval(CleanSeries clean, MeanModel model, IReadOnlyList<FoundEvent> events)
{
    // A polynomial is straight between this many knots to five digits.
    private const int Intervals = 512;

    /// <summary>What is left of a series that the mean explains this closely is rounding, in which any pattern could be found.</summary>
    public const double LeastNoise = 1e-7;

    private readonly PreparedSeries _whole = clean.Prepared;

    public CleanSeries Series()
    {
        var n = model.Length;
        int[] knots =
        [
            .. Enumerable
                .Range(0, Intervals + 1)
                .Select(i => (int)((long)i * (n - 1) / Intervals))
                .Concat(model.Shocks.SelectMany(shock => new[] { shock.Position - 1, shock.Position }))
                .Distinct()
                .Order(),
        ];
        var smoothed = KalmanFilter.Smooth(model, marks: knots);
        var (mean, residuals) = (smoothed.Mean(), smoothed.Residuals());
        var gains = model.Growth?.Gains ?? [.. Enumerable.Repeat(1.0, n)];

        // A random walk starts from the first level, but the trend should run through the middle of the samples.
        var offset = model.Wander > 0 && model.Growth is null ? PreparedSeries.Present(residuals).Average() : 0;
        Blas.Shift(residuals, -offset, residuals);
        Blas.Shift(mean, offset, mean);
        var isNoiseless =
            PreparedSeries.Present(residuals).Average(residual => residual * residual) < LeastNoise * LeastNoise;
        var scales = Array.ConvertAll([.. clean.Series.Regressors], RegressorScale.Of);
        Estimate[] coefficients =
        [
            .. scales.Select(
                (scale, j) => smoothed.Coefficients[model.Degree + j].Times(_whole.Amplitude(1) / scale.Deviation)
            ),
        ];
        var effects = smoothed.Columns(model.Degree..);
        var atMeans = scales.Zip(coefficients, (scale, coefficient) => scale.Mean * coefficient.Mean).Sum();
        var fitted = new FittedMean(
            knots,
            Array.ConvertAll(knots, t => _whole.Level(mean[t] - effects[t]) - atMeans),
            Array.ConvertAll(smoothed.TrendVariances, variance => _whole.Amplitude(Math.Sqrt(variance))),
            Array.ConvertAll(knots, t => gains[t])
        )
        {
            Degree = model.Degree,
            Growth = model.Growth?.Exponent ?? 0,
            Shocks =
            [
                .. model.Shocks.Select(
                    (shock, j) =>
                        new FittedShock(shock.Position, shock.Kind, smoothed.StepAt(j).Times(_whole.Amplitude(1)))
                ),
            ],
            Coefficients = coefficients,
            SmallestStep = _whole.Amplitude(SmallestStep()),
            IsNoiseless = isNoiseless,
        };
        if (fitted.IsConstant && events.Count == 0)
        {
            return clean with { Mean = fitted };
        }

        var left = Left(
            isNoiseless ? Rounding.Dither(Array.ConvertAll(residuals, residual => 0 * residual), LeastNoise) : residuals
        );
        double Expected(int t, double residual) => _whole.Level(mean[t]) + (gains[t] * residual);
        FittedEvent Measure(FoundEvent found)
        {
            var samples = Enumerable.Range(found.Extent.Start, found.Extent.Length).Where(t => !clean.Gaps.Contains(t));
            double[] departures =
            [
                .. samples.Select(t =>
                    _whole.Standardised[t]
                    - mean[t]
                    - (gains[t] * (model.Cycles?.Values[t] ?? left.Level(left.Standardised[t]) / _whole.Amplitude(1)))
                ),
            ];
            var size = Math.CopySign(
                Math.Sqrt(Blas.Dot(departures, departures) / departures.Length),
                Blas.Sum(departures)
            );
            return new FittedEvent(found.Extent, _whole.Amplitude(size), found.Probability);
        }

        var outliers = _whole.Outliers.Concat(
            left.Outliers.Select(spike => spike with { Expected = Expected(spike.Sample, spike.Expected) })
        );
        fitted = fitted with { Events = [.. events.Select(Measure)] };
        return clean with
        {
            Mean = fitted,
            Gaps = Gaps.Of(residuals),
            Prepared = left with
            {
                Outliers =
                [
                    .. outliers
                        .DistinctBy(spike => spike.Sample)
                        .Where(spike => !double.IsNaN(residuals[spike.Sample]))
                        .OrderBy(spike => spike.Sample),
                ],
                DitheredStep = _whole.DitheredStep * _whole.Amplitude(1) / left.Amplitude(1),
            },
        };
    }

    // Steps and trends can hide an outlier from the first search for them.
    private PreparedSeries Left(double[] residuals)
    {
        var values = Array.ConvertAll(residuals, _whole.Amplitude);
        var left = PreparedSeries.Plain(values, largestBefore: 0);
        return (clean.Settings.Changes == ChangeMethod.Gaussian ? left : left.WithoutOutliers(values)).Filled();
    }

    // A faint step must beat a smooth trend as well as the noise. At this many of its standard errors it does so 9 times in 10.
    private double SmallestStep()
    {
        const double StandardErrors = 6;
        const int DegreeOfRival = 3;
        var scores = KalmanFilter
            .Smooth(
                model with
                {
                    Degree = Math.Max(model.Degree, Math.Min(DegreeOfRival, model.Length / 8)),
                },
                scan: true
            )
            .Scores!;
        var information = Quantiles.Of(
            [.. scores[(model.Length / 4)..(3 * model.Length / 4)].Select(score => score.OfStep)],
            0.5
        );
        return StandardErrors / Math.Sqrt(Math.Max(information, 1e-30));
    }
}
