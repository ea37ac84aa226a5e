using System.Globalization;
using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Sources;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Puts a file's values, which are in its own order with NaN for the missing ones, on their even grid.</summary>
internal static class Timeline
{
    /// <summary>For values that are already evenly spaced and oldest first. The series has any rate that the file states.</summary>
    public static RawSeries Even(RawSeries series, ReadOptions options, List<string> notes)
    {
        _ = options;
        return Trim(series, notes).Series;
    }

    /// <summary>For values with a number for each one's time, in a unit in the singular if that is known.</summary>
    public static RawSeries OfNumbers(
        RawSeries series,
        double[] times,
        string? unit,
        Func<int, string> locate,
        ReadOptions options,
        List<string> notes
    )
    {
        var (trimmed, kept) = Trim(series, notes);
        if (options.IgnoreTimes)
        {
            return trimmed;
        }

        times = times[kept];
        var labels = Array.ConvertAll(times, time => time.ToString("G12", CultureInfo.InvariantCulture));
        return TimeAxis
            .Evenly(times, unit, labels, t => locate(kept.Start.Value + t), TimeAxis.NumberBetween(times))
            .Place(trimmed, notes);
    }

    /// <summary>For values with a date for each.</summary>
    public static RawSeries OfMoments(
        RawSeries series,
        DateTimeOffset[] moments,
        Func<int, string> locate,
        ReadOptions options,
        List<string> notes
    )
    {
        var scale = CalendarScale.Of(moments);
        return OfNumbers(series, scale.Positions, scale.Unit, locate, options, notes);
    }

    public static (RawSeries Series, Range Kept) Trim(RawSeries series, List<string> notes)
    {
        var kept = MissingValues.Trim(series.Values, series.Place, notes);
        var values = series.Values[kept];
        return (series with { Values = values, Trimmed = series.Values.Length - values.Length }, kept);
    }
}
