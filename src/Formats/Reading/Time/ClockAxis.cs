using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Times of day without a date, which may pass midnight.</summary>
internal sealed class ClockAxis(
    double[] seconds,
    double[] shown,
    string[] cells,
    string? wanted,
    Func<int, string> locate
) : TimeAxis(seconds, "second", locate)
{
    private const double HalfDay = TimeUnits.Day / 2;

    /// <summary>Reads a column of clocks or of durations.</summary>
    public static TimeAxis Read(Column column, TimeFormat? format, string? wanted, List<string> notes)
    {
        var cells = column.Cells;
        var isDoubtful = format is null && column.Mostly(Clocks.IsDoubtful) && Array.TrueForAll(cells, HasNoSeconds);
        var minutesFirst = format is null && (!isDoubtful || MinutesComeFirst(column, notes));
        var seconds = Array.ConvertAll(cells, cell =>
            format?.Seconds(cell) ?? Clocks.Seconds(cell, minutesFirst) ?? double.NaN
        );
        var latest = seconds.Max();
        var example = Array.Find(cells, Clocks.Is) ?? "";
        var lacksHours = format is null
            ? minutesFirst && example.Count(mark => mark == ':') == 1 && IsoTime.IsClock(example.Trim('\''))
            : !format.HasHours;
        if (lacksHours && latest < TimeUnits.Hour && Unwrap(seconds, TimeUnits.Hour))
        {
            notes.Add($"The minutes in {column} start again every hour, and were counted on.");
        }

        if (lacksHours || latest > TimeUnits.Day || Clocks.IsDuration(example))
        {
            return NumberAxis.OfSeconds(seconds, wanted, column.Locate);
        }

        double[] shown = [.. seconds];
        if (LacksHalves(seconds))
        {
            notes.Add($"The clock in {column} goes from 12 to 1, so it was read as one of 12 hours.");
            Unwrap(seconds, HalfDay);
        }

        Unwrap(seconds, TimeUnits.Day);
        return new ClockAxis(seconds, shown, cells, wanted, column.Locate);
    }

    public override SampleTime TimeOf(int row) =>
        IsoTime.IsClock(cells[row]) ? new ClockTime(shown[row], cells[row]) : TimeAt(row, Times[row]);

    public override SampleTime TimeAt(int row, double time)
    {
        var ticks = (long)Math.Round(time * 1e6) * TimeSpan.TicksPerMicrosecond % TimeSpan.TicksPerDay;
        return new ClockTime(TimeSpan.FromTicks((ticks + TimeSpan.TicksPerDay) % TimeSpan.TicksPerDay).TotalSeconds);
    }

    public override (string? Name, double Length) UnitFor(double step) =>
        wanted is null ? TimeUnits.ForStep(step) : (wanted, TimeUnits.Seconds(wanted)!.Value);

    private static bool HasNoSeconds(string cell) => Clocks.IsDoubtful(cell) || !Clocks.Is(cell);

    /// <summary>Whether times like 14:30 are minutes and seconds. Unless the header or a turn of the clock tells, it is a guess.</summary>
    private static bool MinutesComeFirst(Column column, List<string> notes)
    {
        var header = $"{column.Name} {column.Unit}".ToLowerInvariant();
        if (header.Contains("h:m", StringComparison.Ordinal))
        {
            return false;
        }

        if (header.Contains("m:s", StringComparison.Ordinal) || header.Contains("min:s", StringComparison.Ordinal))
        {
            return true;
        }

        var hours = Array.ConvertAll(column.Cells, cell => Clocks.Seconds(cell) / TimeUnits.Hour ?? double.NaN);
        var turns = hours.Zip(hours.Skip(1)).Any(pair => Math.Abs(pair.Second - pair.First) > 12);
        var minutesFirst = turns && hours.Max() is > 25 and < 60;
        if (!turns || minutesFirst)
        {
            var (reading, other) = minutesFirst ? ("minutes and seconds", "HH:mm") : ("hours and minutes", "mm:ss");
            notes.Add(
                $"Times like {Wording.Quote(column.Cells[^1])} were read as {reading}. If they are not, add {Setting.TimeFormat.Is(other)}."
            );
        }

        return minutesFirst;
    }

    /// <summary>Whether a clock keeps between 1:00 and 12:59, and goes from one end to the other.</summary>
    private static bool LacksHalves(double[] seconds) =>
        !seconds.Any(second => second is < TimeUnits.Hour or >= HalfDay + TimeUnits.Hour)
        && seconds.Zip(seconds.Skip(1)).Any(pair => Math.Abs(pair.Second - pair.First) >= HalfDay - TimeUnits.Hour);

    /// <summary>Counts on where a clock turns, and tells whether it does.</summary>
    private static bool Unwrap(double[] seconds, double period)
    {
        // A short step against the flow is a row out of order. A longer one is a pause that passes the turn.
        var flow = Math.Sign(Spacing.SomeSteps(seconds).Sum(Math.Sign)) * period / 4;
        var previous = double.NaN;
        var turned = false;
        for (var i = 0; i < seconds.Length; i++)
        {
            var turns = double.IsNaN(previous) ? 0 : Math.Round((seconds[i] - previous - flow) / period);
            turned |= Math.Abs(turns) > 0;
            seconds[i] -= period * turns;
            previous = double.IsNaN(seconds[i]) ? previous : seconds[i];
        }

        return turned;
    }
}
