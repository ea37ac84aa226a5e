using System.Globalization;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading;

/// <summary>The part of a series that <see cref="Setting.From"/> and <see cref="Setting.To"/> keep, both included.</summary>
/// <param name="count">How many samples there are.</param>
/// <param name="label">The label of each, if they have any.</param>
/// <param name="unit">The unit of labels that are numbers, or of the rate.</param>
/// <param name="rate">Samples per unit, which gives the times if there are no labels.</param>
internal sealed class Stretch(int count, Func<int, string>? label, string? unit, double rate)
{
    private const int YearsAround = 200;

    private readonly bool dated = label is not null && IsoTime.Parse(label(0)) is not null;
    private readonly bool clocked = label is not null && IsoTime.IsClock(label(0));

    /// <summary>Cuts a series that is on its grid, and checks that enough of it is there.</summary>
    public static RawSeries Cut(RawSeries series, ReadOptions options, List<string> notes)
    {
        if (!series.IsCut && options is not { From: null, To: null })
        {
            var (values, times) = (series.Values, series.Times);
            var stretch = new Stretch(
                values.Length,
                times is null ? null : t => times[t],
                series.Unit,
                options.Rate ?? series.Rate ?? 1
            );
            var inside = stretch.Test(options);
            bool Kept(int t) => inside(t) && !double.IsNaN(values[t]);
            var start = Enumerable.Range(0, values.Length).FirstOrDefault(Kept, -1);
            var end = start < 0 ? throw stretch.Empty() : Enumerable.Range(1, values.Length).Last(t => Kept(t - 1));
            notes.Add($"Kept samples {start + 1} to {end} of {values.Length}. Results count from the first one kept.");
            series = series with
            {
                Values = values[start..end],
                Times = times?[start..end],
                Leading = series.Leading + start,
            };
        }

        var missing = series.Values.Count(double.IsNaN);
        return 2 * missing <= series.Values.Length
            ? series
            : throw new InvalidInputException(
                $"{missing} of the {series.Values.Length} values of {series.Place} are missing, and at most half may be. "
                    + $"Keep a fuller stretch with {Setting.From} and {Setting.To}, or add {Setting.Resample.Is("auto")} for a coarser grid."
            );
    }

    /// <summary>Cuts rows that are not on a grid, so that sample numbers count the rows.</summary>
    public static Samples Cut(Samples rows, TimeAxis axis, ReadOptions options, List<string> notes)
    {
        var stretch = new Stretch(rows.Count, i => axis.Label(rows.Rows[i]), axis.Unit, rate: 1);
        var kept = rows.Where(stretch.Test(options));
        kept = kept.Values.Any(double.IsFinite) ? kept.Trim() : throw stretch.Empty();
        notes.Add(
            $"Kept {kept.Count} of {rows.Count} rows, from {axis.Label(kept.Rows[0])} to {axis.Label(kept.Rows[^1])}. Results count from the first one kept."
        );
        return kept;
    }

    /// <summary>A label as a bound, where a whole number would be a sample's number.</summary>
    public static string Bound(string label) => label.All(char.IsAsciiDigit) ? label + ".0" : label;

    private InvalidInputException Empty()
    {
        var span = label is null ? "" : $", {label(0)} to {label(count - 1)}";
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

    private DateTimeOffset Moment(int t) => IsoTime.Parse(label!(t)) ?? default;

    private double Position(int t) =>
        dated ? Moment(t).Year
        : label is null ? t / rate
        : clocked ? Clocks.Seconds(label(t)) ?? double.NaN
        : Tables.Cell.Number(label(t));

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

        var time = Time(bound) ?? throw Unreadable(option, bound);
        return t => flow * Position(t).CompareTo(time);
    }

    private Func<int, int>? DateComparer(string bound)
    {
        if (IsoTime.Parse(bound) is { } moment)
        {
            // A month or a day stands for the whole of it, and a time without an offset is on the file's own clock.
            var text = IsoTime.Label(bound);
            return !bound.Contains(':')
                    ? t => string.CompareOrdinal(label!(t), 0, text, 0, Math.Min(text.Length, label(t).Length))
                : IsoTime.HasOffset(bound) ? t => Moment(t).CompareTo(moment)
                : t => Moment(t).DateTime.CompareTo(moment.DateTime);
        }

        if (TimeUnits.Quantity(bound) is not var (amount, named))
        {
            return null;
        }

        if (Epoch.Likely(amount, amount)?.Moments([amount])[0] is { } unix)
        {
            return t => Moment(t).CompareTo(unix);
        }

        var first = Moment(0);
        return amount * TimeUnits.Seconds(named) is { } seconds
            ? t => (Moment(t) - first).TotalSeconds.CompareTo(seconds)
            : null;
    }

    /// <summary>A bound such as 2.5, 3min or 14:30 as a <see cref="Position"/>.</summary>
    private double? Time(string bound)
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
            $"{option} takes a sample number or a time such as {(dated || clocked ? label!(0) : "2.5")}, not {Wording.Quote(bound)}."
        );
}
