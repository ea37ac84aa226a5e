using System.Globalization;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Sampling;

/// <summary>The part of a series that <see cref="Setting.From"/> and <see cref="Setting.To"/> keep, both included.</summary>
/// <param name="count">How many samples there are.</param>
/// <param name="time">The time of each, if they have any.</param>
/// <param name="unit">The unit of times that are numbers, or of the rate.</param>
/// <param name="rate">Samples per unit, which places samples that have no times.</param>
internal sealed class Stretch(int count, Func<int, SampleTime>? time, string? unit, double rate)
{
    private const int YearsAround = 200;

    private readonly bool dated = time?.Invoke(0) is DatedTime;
    private readonly bool clocked = time?.Invoke(0) is ClockTime;

    /// <summary>Cuts a series that is on its grid.</summary>
    public static GridSeries Cut(GridSeries series, ReadOptions options, List<string> notes)
    {
        if (series.IsCut || options is { From: null, To: null })
        {
            return series;
        }

        var values = series.Values;
        var stretch = new Stretch(values.Length, series.Time, series.Unit, options.Rate ?? series.Rate ?? 1);
        var inside = stretch.Test(options);
        bool Kept(int t) => inside(t) && !double.IsNaN(values[t]);
        var start = Enumerable.Range(0, values.Length).FirstOrDefault(Kept, -1);
        var end = start < 0 ? throw stretch.Empty() : Enumerable.Range(1, values.Length).Last(t => Kept(t - 1));
        notes.Add($"Kept samples {start + 1} to {end} of {values.Length}. Results count from the first one kept.");
        return series with
        {
            Values = values[start..end],
            Time = series.Time is { } whole ? t => whole(start + t) : null,
            Leading = series.Leading + start,
        };
    }

    /// <summary>Cuts rows that are not on a grid, so that sample numbers count the rows.</summary>
    public static Observations Cut(Observations rows, ReadOptions options, List<string> notes)
    {
        var stretch = new Stretch(rows.Count, i => rows.Axis.TimeOf(rows.Rows[i]), rows.Axis.Unit, rate: 1);
        var kept = rows.Where(stretch.Test(options));
        kept = kept.Values.Any(double.IsFinite) ? kept.Trim() : throw stretch.Empty();
        notes.Add(
            $"Kept {kept.Count} of {rows.Count} rows, from {kept.Label(0)} to {kept.Label(kept.Count - 1)}. Results count from the first one kept."
        );
        return kept;
    }

    /// <summary>A label as a bound, where a whole number would be a sample's number.</summary>
    public static string Bound(string label) => label.All(char.IsAsciiDigit) ? label + ".0" : label;

    private InvalidInputException Empty()
    {
        var span = time is null ? "" : $", {time(0).Label} to {time(count - 1).Label}";
        return new InvalidInputException(
            $"{Setting.From} and {Setting.To} leave no values of the series' {count}{span}. Give a stretch inside it."
        );
    }

    private Func<int, bool> Test(ReadOptions options)
    {
        var from = Comparer(Setting.From, options.From);
        var to = Comparer(Setting.To, options.To);
        return t => from(t) >= 0 && to(t) <= 0;
    }

    private DatedTime Date(int t) => (DatedTime)time!(t);

    private DateTimeOffset Moment(int t) => Date(t).Moment;

    private double Position(int t) =>
        time?.Invoke(t) switch
        {
            DatedTime date => date.Moment.Year,
            ClockTime clock => clock.Seconds,
            NumberTime number => number.Number,
            _ => t / rate,
        };

    /// <summary>Tells whether a sample is before a bound (negative), at it or after it.</summary>
    private Func<int, int> Comparer(Setting option, string? bound)
    {
        if (bound is null)
        {
            return _ => 0;
        }

        // Ages fall as time passes.
        var flow = !clocked && Position(count - 1) < Position(0) ? -1 : 1;
        if (int.TryParse(bound.TrimStart('#'), NumberStyles.None, CultureInfo.InvariantCulture, out var whole))
        {
            var isYear =
                bound is not ['#', ..]
                && (dated || unit == "year")
                && whole >= 1000
                && whole >= Math.Floor(Math.Min(Position(0), Position(count - 1))) - YearsAround
                && whole <= Math.Max(Position(0), Position(count - 1)) + YearsAround;
            return isYear ? t => flow * Math.Floor(Position(t) + 1e-6).CompareTo(whole) : t => (t + 1).CompareTo(whole);
        }

        if (dated)
        {
            return DateComparer(bound) ?? throw Unreadable(option, bound);
        }

        var position = PositionOf(bound) ?? throw Unreadable(option, bound);
        position = clocked ? new ClockTime(position).Seconds : position;
        return t => flow * Position(t).CompareTo(position);
    }

    private Func<int, int>? DateComparer(string bound)
    {
        if (IsoTime.Parse(bound) is { } moment)
        {
            // A month or a day stands for the whole of it, and a time without an offset is on the file's own clock.
            var isMonth = DatedTime.Written(bound, moment).IsMonth;
            return !bound.Contains(':') ? t => CompareDays(Date(t), moment, isMonth)
                : IsoTime.HasOffset(bound) ? t => Moment(t).CompareTo(moment)
                : t => Moment(t).DateTime.CompareTo(moment.DateTime);
        }

        if (TimeUnits.Quantity(bound) is not var (amount, named))
        {
            return null;
        }

        if (Epoch.Likely([amount])?.Moments([amount])[0] is { } unix)
        {
            return t => Moment(t).CompareTo(unix);
        }

        var first = Moment(0);
        return amount * TimeUnits.Seconds(named) is { } seconds
            ? t => (Moment(t) - first).TotalSeconds.CompareTo(seconds)
            : null;
    }

    private static int CompareDays(DatedTime date, DateTimeOffset bound, bool isMonth)
    {
        var months = CalendarScale.MonthNumber(date.Moment).CompareTo(CalendarScale.MonthNumber(bound));
        return months != 0 || isMonth || date.IsMonth ? months : date.Moment.Day.CompareTo(bound.Day);
    }

    /// <summary>A bound such as 2.5, 3min or 14:30 as a <see cref="Position"/>.</summary>
    private double? PositionOf(string bound)
    {
        if (Clocks.Seconds(bound, minutesFirst: !clocked && unit is "second") is { } clock && bound.Contains(':'))
        {
            return clocked ? clock : clock / TimeUnits.Seconds(unit);
        }

        return TimeUnits.Quantity(bound) switch
        {
            null => null,
            var (amount, named) when clocked => Position(0) + (amount * TimeUnits.Seconds(named)),
            (var amount, null) => amount,
            (var amount, "second") when unit is null => amount,
            var (amount, named) => amount * TimeUnits.Seconds(named) / TimeUnits.Seconds(unit),
        };
    }

    private InvalidInputException Unreadable(Setting option, string bound) =>
        new(
            $"{option} takes a sample number or a time such as {(dated || clocked ? time!(0).Label : "2.5")}, not {Wording.Quote(bound)}."
        );
}
