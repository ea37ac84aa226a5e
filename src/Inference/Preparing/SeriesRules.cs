using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Preparing;

/// <summary>What a series must be for a sweep to take it. These checks are quick, so they are made before it is accepted.</summary>
internal static class SeriesRules
{
    // Each adds to the state of a filter whose cost grows as its square.
    private const int MostRegressors = 32;
    private const int SamplesARegressor = 4;

    // A double ends at e to the 709, and an interval needs room.
    private const int LargestLogPower = 650;

    /// <summary>Returns the series after its transforms, and that standardised.</summary>
    /// <param name="series">As it was given.</param>
    /// <param name="settings">Resolved.</param>
    /// <exception cref="InvalidInputException">The series cannot be used with these settings.</exception>
    public static (TimeSeries Transformed, PreparedSeries Standardised) Check(TimeSeries series, SweepSettings settings)
    {
        CheckLength(series.Values.Count, settings);
        CheckFields(series);
        CheckBands(series, settings.Bands);
        CheckPeriods(series, settings.Periods);
        CheckRegressors(series, settings);

        var transformed = Transforms.Apply(series, settings.Transforms);
        GapRules.Check(series.Values, transformed.Values);
        CheckRegressorsVary(transformed);
        var cancelled = settings.Transforms.Count > 0 ? LargestBeforeCancelling(series, settings.Transforms) : 0;
        var standardised = PreparedSeries.Plain(transformed.Values, cancelled);
        SettingsRules.Require(
            settings.Bands.Count == 0 || Math.Abs(standardised.LogVariance) < LargestLogPower,
            $"The values' variance is about 1e{standardised.LogVariance / Math.Log(10):F0}, so their power in a band may not fit in a number. Give them in another unit, or leave out {Setting.Band}."
        );
        return (transformed, standardised);
    }

    private static void CheckLength(int count, SweepSettings settings)
    {
        var lost = Transforms.SamplesLost(settings.Transforms);
        var shortest = SettingsRules.ForLength(settings, count - lost).ShortestSegment + lost;
        var remedy =
            count >= SettingsRules.ShortestSegment
                ? $"Give a longer series, or lower {Setting.MinSegment}."
                : "Give a longer series.";
        SettingsRules.Require(
            count >= shortest,
            $"The series is too short: it has {count} values and needs at least {shortest}. {remedy}"
        );
        SettingsRules.Require(
            count <= SettingsRules.LongestSeries,
            $"The series has {count} values, and the limit is {SettingsRules.LongestSeries}. Analyse a part of it, or decimate it."
        );
    }

    private static void CheckFields(TimeSeries series)
    {
        SettingsRules.Require(
            series.Rate > 0 && double.IsNormal(series.Rate),
            $"{Setting.Rate} must be a positive number of samples per unit of time, not {series.Rate}."
        );
        SettingsRules.Require(
            series.Times is null || series.Times.Count == series.Values.Count,
            "The series needs one time for each value, or no times."
        );
        SettingsRules.Require(
            series.TrustedFrequency is null or (> 0 and < double.PositiveInfinity),
            $"The trusted frequency must be a positive number or absent, not {series.TrustedFrequency}."
        );
        for (var t = 0; t < series.Values.Count; t++)
        {
            if (double.IsInfinity(series.Values[t]))
            {
                throw new InvalidInputException(
                    $"Sample {t + 1} is {series.Values[t]}. Every value must be a finite number or missing: correct it, or make it NaN."
                );
            }
        }
    }

    private static void CheckRegressors(TimeSeries series, SweepSettings settings)
    {
        var regressors = series.Regressors;
        SettingsRules.Require(
            regressors.Count == 0 || settings.Mean == MeanChoice.Auto,
            $"{Setting.Regressor} is a term of the mean, which these settings keep constant. Add {Setting.Mean.Is("auto")}."
        );
        SettingsRules.Require(
            regressors.Count <= Math.Min(MostRegressors, series.Values.Count / SamplesARegressor),
            $"There are {regressors.Count} regressors. The limit is {MostRegressors}, and one for every {SamplesARegressor} values. Leave some out."
        );
        foreach (var regressor in regressors)
        {
            SettingsRules.Require(
                regressor?.Values.Count == series.Values.Count && !regressor.Values.Any(double.IsInfinity),
                $"The regressor {regressor?.Name} needs one finite or missing value for each of the series' {series.Values.Count}."
            );
        }
    }

    // Each must have something of its own, beyond a constant and those before it, on the samples that are observed.
    private static void CheckRegressorsVary(TimeSeries series)
    {
        const double LeastShare = 1e-9;
        List<double[]> earlier = [];
        foreach (var regressor in series.Regressors)
        {
            double[] column = [.. regressor.Values.Where((_, t) => !double.IsNaN(series.Values[t]))];
            var largest = column.Max(Math.Abs);
            column = Array.ConvertAll(column, value => largest > 0 ? value / largest : 0);
            Blas.Centre(column, column);
            var squares = Blas.Dot(column, column);
            SettingsRules.Require(
                squares > 1e-24 * column.Length,
                $"The regressor {regressor.Name} is constant where the series is observed, so it explains nothing. Leave it out."
            );
            earlier.ForEach(other => Blas.AddMultiple(other, -LeastSquares.Slope(column, other), column));
            SettingsRules.Require(
                Blas.Dot(column, column) > LeastShare * squares,
                $"The regressor {regressor.Name} follows from those before it, so their effects cannot be told apart. Leave it out."
            );
            earlier.Add(column);
        }
    }

    private static void CheckPeriods(TimeSeries series, IEnumerable<double> periods)
    {
        var (shortest, longest) = (2 / series.Rate, series.Values.Count / series.Rate);
        foreach (var period in periods)
        {
            SettingsRules.Require(
                period >= shortest * (1 - 1e-9) && period <= longest,
                $"{Setting.Period} {period} must be from two samples to the length of this series: {shortest:G6} to {longest:G6} {(series.TimeUnit is { } unit ? $"{unit}s" : "units of time")}. Give it in that unit, or check {Setting.Rate}."
            );
        }
    }

    private static void CheckBands(TimeSeries series, IEnumerable<FrequencyBand> bands)
    {
        var highest = 0.5 * series.Rate;
        foreach (var band in bands)
        {
            SettingsRules.Require(
                band.Low < highest && band.High <= highest * (1 + 1e-6),
                $"{Setting.Band} {band.Name} reaches {band.High}, past the highest frequency of this series, {highest} cycles {PerUnit.Of(series.TimeUnit)}. Lower it, or check {Setting.Rate}."
            );
        }
    }

    // Differences of a straight line are constant but for rounding, whose size is set by the values before them.
    private static double LargestBeforeCancelling(TimeSeries series, IEnumerable<Transform> steps) =>
        Transforms
            .Apply(series, steps.TakeWhile(step => step is not (Transform.Diff or Transform.Detrend)))
            .Values.Max(value => double.IsNaN(value) ? 0 : Math.Abs(value));
}
