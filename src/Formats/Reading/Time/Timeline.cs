using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Puts a file's values, which are in its own order with NaN for the missing ones, on their even grid.</summary>
/// <remarks>The series that each method takes has any rate and unit that the file states.</remarks>
internal static class Timeline
{
    /// <summary>For values that are already evenly spaced and oldest first.</summary>
    public static RawSeries Even(RawSeries series, ReadOptions options, List<string> notes)
    {
        if (options.Resample is not null)
        {
            var stated = RateAgreement.InWantedUnit(series, options, notes);
            double[] times = [.. Enumerable.Range(0, series.Values.Length).Select(t => t / (stated.Rate ?? 1))];
            return On(new NumberAxis(times, stated.Unit, t => $"sample {t + 1}"), stated, options, notes);
        }

        var kept = MissingValues.Trim(series.Values, series.Place, notes);
        var values = Slice(series.Values, kept);
        var trimmed = series with
        {
            Values = values,
            Trimmed = series.Values.Length - values.Length,
            Leading = kept.Start.Value,
        };
        return RateAgreement.InWantedUnit(trimmed, options, notes);
    }

    /// <summary>For values with a number for each one's time, in a unit in the singular if that is known.</summary>
    public static RawSeries OfNumbers(
        RawSeries series,
        double[] times,
        string? unit,
        Func<int, string> locate,
        ReadOptions options,
        List<string> notes
    ) =>
        options.IgnoreTimes
            ? Even(series, options, notes)
            : On(NumberTimes.Read(times, unit, locate, options, notes), series, options, notes);

    /// <summary>For values with a date for each.</summary>
    public static RawSeries OfMoments(
        RawSeries series,
        DateTimeOffset[] moments,
        Func<int, string> locate,
        ReadOptions options,
        List<string> notes
    ) =>
        options.IgnoreTimes
            ? Even(series, options, notes)
            : On(
                new DateAxis([.. moments.Select(moment => (DateTimeOffset?)moment)], label: null, locate)
                {
                    Wanted = options.UnitOfTime,
                },
                series,
                options,
                notes
            );

    /// <summary>For values with a time for each, of any kind.</summary>
    public static RawSeries On(TimeAxis axis, RawSeries series, ReadOptions options, List<string> notes)
    {
        axis = RateAgreement.Scale(axis, series, notes);
        var kept = MissingValues.Trim(series.Values, series.Place, notes);
        var (start, count) = kept.GetOffsetAndLength(series.Values.Length);
        var rows = new Samples(
            Slice(series.Values, kept),
            Slice(axis.Times, kept),
            [.. Enumerable.Range(start, count)]
        );
        rows = RowOrder.Orient(rows, axis, notes);
        series = series with { Trimmed = series.Values.Length - count };

        // Sample numbers count along the whole grid where there is one. Else only the rows that are kept need be even.
        var isCut = options.From is not null || options.To is not null;
        if (!isCut || options.Resample is null)
        {
            var noted = notes.Count;
            try
            {
                return Arrange(rows, axis, series, options, notes);
            }
            catch (InvalidInputException) when (isCut)
            {
                notes.RemoveRange(noted, notes.Count - noted);
            }
        }

        return Arrange(Stretch.Cut(rows, axis, options, notes), axis, series, options, notes) with
        {
            IsCut = true,
        };
    }

    private static RawSeries Arrange(
        Samples rows,
        TimeAxis axis,
        RawSeries series,
        ReadOptions options,
        List<string> notes
    )
    {
        var samples = RepeatedTimes.Settle(rows, axis, RateAgreement.Step(series, axis, options), options, notes);
        if (samples.Count < 2)
        {
            return series with { Values = samples.Values, Times = [axis.Label(samples.Rows[0])] };
        }

        var even = EvenSeries.Fit(samples, axis);
        var isAuto = "auto".Equals(options.Resample, StringComparison.OrdinalIgnoreCase);
        RawSeries placed;
        if (options.Resample is null || (isAuto && even.IsExact))
        {
            placed = even.Place(series, samples, notes);
            RateAgreement.Compare(placed, series, notes);
            if (isAuto)
            {
                notes.Add(
                    $"The times are already on an even grid, so {Setting.Resample.Is("auto")} left the values as they are."
                );
            }
        }
        else
        {
            placed = ResampledSeries.Place(series, samples.Where(samples.HasValue), axis, options.Resample, notes);
        }

        return RateAgreement.InWantedUnit(placed, options, notes);
    }

    /// <summary>A part of an array, without a copy if it is the whole.</summary>
    private static double[] Slice(double[] numbers, Range part) =>
        part.GetOffsetAndLength(numbers.Length).Length == numbers.Length ? numbers : numbers[part];
}
