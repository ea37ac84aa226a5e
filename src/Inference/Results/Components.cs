using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Results;

/// <summary>A series taken apart, with an entry for each of its samples after the transforms.</summary>
public sealed class Components
{
    /// <param name="series">After its transforms.</param>
    /// <param name="mean">Of its result.</param>
    /// <param name="segments">Those of the fit that is shown.</param>
    internal Components(TimeSeries series, MeanSummary mean, IReadOnlyList<SegmentSpectrum> segments)
    {
        var n = series.Values.Count;
        Value = series.Values;
        Time = series.Times;
        Trend = FittedMean.BySample(mean.Index, mean.Trend);
        Regression = Effects(series, mean.Regressors.Select(effect => effect.Coefficient));
        var gains = FittedMean.BySample(mean.Index, mean.Gain);
        var variances = Array.ConvertAll(FittedMean.BySample(mean.Index, mean.TrendSd), deviation =>
            deviation * deviation
        );
        var cycles = new double[n];
        foreach (var segment in segments.Where(segment => segment.Lines is [_, ..]))
        {
            var range = (segment.Start - 1)..segment.End;
            var sum = LineSum.Of(segment, series.Rate, segment.Start, segment.End - segment.Start + 1);

            // A line's amplitude is that at the segment's usual gain.
            var usual = gains[range].Average();
            for (var t = segment.Start - 1; t < segment.End; t++)
            {
                cycles[t] = sum.Values[t + 1 - segment.Start] * gains[t] / usual;
                variances[t] += sum.Variances[t + 1 - segment.Start] * Math.Pow(gains[t] / usual, 2);
            }
        }

        Cycles = cycles;
        Fitted = [.. cycles.Select((cycle, t) => Trend[t] + Regression[t] + cycle)];
        FittedLower =
        [
            .. Fitted.Zip(variances, (fitted, variance) => fitted - (Estimate.Deviations95 * Math.Sqrt(variance))),
        ];
        FittedUpper = [.. Fitted.Zip(FittedLower, (fitted, lower) => fitted + (fitted - lower))];
        Residual = [.. Value.Zip(Fitted, (value, fitted) => value - fitted)];
    }

    /// <summary>The samples' times; null if the series has none.</summary>
    public IReadOnlyList<string>? Time { get; }

    /// <summary>The samples. A missing one is NaN.</summary>
    public IReadOnlyList<double> Value { get; }

    /// <summary>The level with its steps, turns and trend.</summary>
    public IReadOnlyList<double> Trend { get; }

    /// <summary>The regressors' effects together. NaN where one of them is missing.</summary>
    public IReadOnlyList<double> Regression { get; }

    /// <summary>The sum of the lines. A broad peak is part of the residual.</summary>
    public IReadOnlyList<double> Cycles { get; }

    /// <summary>The trend, the regression and the cycles together.</summary>
    public IReadOnlyList<double> Fitted { get; }

    /// <summary>The lower edge of their pointwise 95% band.</summary>
    public IReadOnlyList<double> FittedLower { get; }

    /// <summary>Its upper edge.</summary>
    public IReadOnlyList<double> FittedUpper { get; }

    /// <summary>The value less what is fitted. It holds the noise, and any outliers and events.</summary>
    public IReadOnlyList<double> Residual { get; }

    /// <summary>Takes a series apart as its result says.</summary>
    /// <param name="series">As it was given to the sweep.</param>
    /// <param name="result">Its result.</param>
    /// <exception cref="InvalidInputException">The result is of another series, or of an earlier release.</exception>
    public static Components Of(TimeSeries series, SweepResult result)
    {
        ArgumentNullException.ThrowIfNull(series);
        ArgumentNullException.ThrowIfNull(result);
        var mean = result.Mean
            ?? throw new InvalidInputException("This result was stored without its components. Run the series again.");
        var transformed = Transforms.Apply(series, result.Settings.Transforms);
        return transformed.Values.Count == result.Series.Length && series.Regressors.Count == mean.Regressors.Count
            ? new Components(transformed, mean, result.Shown.Segments)
            : throw new InvalidInputException(
                "This result is of another series. Give the one that was fitted, before its transforms."
            );
    }

    /// <summary>What a series' regressors add to each sample.</summary>
    internal static double[] Effects(TimeSeries series, IEnumerable<double> coefficients)
    {
        var effects = new double[series.Values.Count];
        foreach (var (regressor, coefficient) in series.Regressors.Zip(coefficients))
        {
            Blas.AddMultiple([.. regressor.Values], coefficient, effects);
        }

        return effects;
    }
}
