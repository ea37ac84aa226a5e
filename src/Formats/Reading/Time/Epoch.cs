namespace SdeCluster.Formats.Reading.Time;

/// <summary>Dates written as a count of some unit since a moment.</summary>
/// <param name="Unit">The unit of the count.</param>
/// <param name="Start">A moment whose count is known.</param>
/// <param name="CountAtStart">That count, which is not 0 where counting began before the year 1.</param>
internal sealed record Epoch(string Unit, DateTimeOffset Start, double CountAtStart = 0)
{
    public const string Words = "unix, unix-ms, unix-us, unix-ns, excel, excel-1904, matlab, jd, mjd";

    /// <summary>The Unix seconds of 2001 and 2096. Smaller and larger numbers are as likely to be something else.</summary>
    private const double FirstUnix = 1e9;
    private const double LastUnix = 4e9;

    private static readonly DateTimeOffset Unix = DateTimeOffset.UnixEpoch;

    public static Epoch Excel { get; } = new("day", Unix, 25_569);

    public bool IsUnix => Start == Unix && CountAtStart == 0;

    /// <summary>The epoch that a word such as "unix-ms", or a phrase such as "days since 1900-01-01", names.</summary>
    public static Epoch? Named(string? text) =>
        text?.Trim().ToLowerInvariant() switch
        {
            null => null,
            "unix" or "unix-s" or "epoch" or "%s" => new Epoch("second", Unix),
            "unix-ms" => new Epoch("millisecond", Unix),
            "unix-us" => new Epoch("microsecond", Unix),
            "unix-ns" => new Epoch("nanosecond", Unix),
            "excel" => Excel,
            "excel-1904" => new Epoch("day", Unix, 24_107),
            "matlab" => new Epoch("day", Unix, 719_529),
            "jd" => new Epoch("day", Unix, 2_440_587.5),
            "mjd" => new Epoch("day", Unix, 40_587),
            _ => Stated(text),
        };

    /// <summary>The epoch of a phrase such as "days since 1900-01-01", anywhere in a text.</summary>
    public static Epoch? Stated(string? text) =>
        Since.In(text) is { IsFormal: true } since
        && TimeUnits.UpTo(TimeUnits.Day, since.Word.Split('_')[^1]) is var (unit, _)
        && since.Moment() is { } start
            ? new Epoch(unit, start)
            : null;

    /// <summary>The Unix time whose unit puts some numbers in this century. Earlier dates in milliseconds, as JavaScript and pandas write them, are known by being round.</summary>
    public static Epoch? Likely(IEnumerable<double> numbers)
    {
        var (least, most) = (numbers.Min(), numbers.Max());
        if (Math.Max(most, -least) is >= 1e10 and < 1e13 && least != 0 && numbers.All(number => number % 60_000 == 0))
        {
            return new Epoch("millisecond", Unix);
        }

        string[] units = ["second", "millisecond", "microsecond", "nanosecond"];
        bool Fits(string unit) =>
            most * TimeUnits.Seconds(unit) is >= FirstUnix and <= LastUnix
            && least * TimeUnits.Seconds(unit) >= FirstUnix / 4;
        return Array.Find(units, Fits) is { } found ? new Epoch(found, Unix) : null;
    }

    /// <summary>The moment of each count, or null where there is none in the calendar.</summary>
    public DateTimeOffset?[] Moments(double[] counts)
    {
        var length = TimeUnits.Seconds(Unit)!.Value;

        var grain = Grain(counts, length);
        var grainsPerCount = length * TimeSpan.TicksPerSecond / grain;
        var earliest = (DateTimeOffset.MinValue.AddDays(1) - Start).Ticks / grain;
        var latest = (DateTimeOffset.MaxValue.AddDays(-1) - Start).Ticks / grain;
        return Array.ConvertAll<double, DateTimeOffset?>(counts, count =>
            Math.Round((count - CountAtStart) * grainsPerCount) is var grains && grains > earliest && grains < latest
                ? Start.AddTicks((long)grains * grain)
                : null
        );
    }

    /// <summary>The ticks to round to. A double holds today's Unix time to a quarter of a microsecond.</summary>
    private long Grain(double[] counts, double length)
    {
        if (length < TimeUnits.Hour)
        {
            return TimeSpan.TicksPerMicrosecond;
        }

        // Days are mostly written with five or six decimals, which miss the whole minute or second that they stand for.
        bool AllNear(double seconds, double within) =>
            !counts.Any(count => Math.Abs(Math.IEEERemainder((count - CountAtStart) * length, seconds)) > within);
        return AllNear(TimeUnits.Minute, within: 0.5) ? TimeSpan.TicksPerMinute
            : AllNear(1, within: 0.05) ? TimeSpan.TicksPerSecond
            : TimeSpan.TicksPerMillisecond;
    }
}
