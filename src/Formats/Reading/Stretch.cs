using System.Globalization;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading;

/// <summary>The part of a series that <c>--from</c> and <c>--to</c> keep, both included.</summary>
internal static class Stretch
{
    public static RawSeries Cut(RawSeries series, ReadOptions options, List<string> notes)
    {
        if (options is { From: null, To: null })
        {
            return series;
        }

        var count = series.Values.Length;
        var (from, to) = (
            Comparer(series, options, "--from", options.From),
            Comparer(series, options, "--to", options.To)
        );
        bool Inside(int t) => from(t) >= 0 && to(t) <= 0 && !double.IsNaN(series.Values[t]);
        var start = Enumerable.Range(0, count).FirstOrDefault(Inside, -1);
        if (start < 0)
        {
            var span = series.Times is null ? "" : $", {series.Times[0]} to {series.Times[^1]}";
            throw new InvalidInputException(
                $"--from and --to leave no values of the series' {count}{span}. Give a stretch inside it."
            );
        }

        var end = count;
        while (!Inside(end - 1))
        {
            end--;
        }

        notes.Add($"Kept samples {start + 1} to {end} of {count}. Results count from the first one kept.");
        return series with { Values = series.Values[start..end], Times = series.Times?[start..end] };
    }

    /// <summary>Tells whether a sample is before a bound (negative), at it or after it.</summary>
    private static Func<int, int> Comparer(RawSeries series, ReadOptions options, string option, string? bound)
    {
        if (bound is null)
        {
            return _ => 0;
        }

        var times = series.Times;
        var dated = times is not null && IsoTime.Parse(times[0]) is not null;
        double Position(int t) =>
            dated ? IsoTime.Parse(times![t])!.Value.Year
            : times is null ? t / (options.Rate ?? series.Rate ?? 1)
            : Tables.Cell.Number(times[t]);
        if (int.TryParse(bound.TrimStart('#'), NumberStyles.None, CultureInfo.InvariantCulture, out var whole))
        {
            var isYear =
                bound is not ['#', ..]
                && (dated || series.Unit == "year")
                && whole >= 1000
                && whole >= Math.Floor(Position(0)) - 200
                && whole <= Position(series.Values.Length - 1) + 200;
            return isYear ? t => Math.Floor(Position(t) + 1e-6).CompareTo(whole) : t => (t + 1).CompareTo(whole);
        }

        if (dated && IsoTime.Parse(bound) is { } moment)
        {
            // A month or a day stands for the whole of it.
            var label = IsoTime.Label(bound);
            return bound.Contains(':')
                ? t => IsoTime.Parse(times![t])!.Value.CompareTo(moment)
                : t => string.CompareOrdinal(times![t], 0, label, 0, Math.Min(label.Length, times[t].Length));
        }

        if (times is not null && IsoTime.ClockSeconds(times[0]) is not null && IsoTime.ClockSeconds(bound) is { } clock)
        {
            return t => Nullable.Compare(IsoTime.ClockSeconds(times[t]), clock);
        }

        var number = series.Unit is null or "second" ? bound.TrimEnd('s') : bound;
        return
            !dated
            && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var time)
            && double.IsFinite(time)
            ? t => Position(t).CompareTo(time)
            : throw new InvalidInputException(
                $"{option} takes a sample number or a time such as {(dated ? times![0] : "2.5")}, not {Wording.Quote(bound)}."
            );
    }
}
