using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Settles what times that are numbers stand for: dates since an epoch, ages, years, or just numbers.</summary>
internal static class NumberTimes
{
    /// <summary>Times beyond this are a computer's stamps rather than a count from the start of a recording.</summary>
    private const double LongestCount = 1e8;

    /// <summary>Whether a <see cref="Setting.TimeFormat"/> is a word that describes numbers, and not a pattern.</summary>
    public static bool Describes(string? format) => format is "age" or "number" || Epoch.Named(format) is not null;

    /// <summary>Whether times are 64-bit integers whose steps a double, or a date to the microsecond, would blur.</summary>
    public static bool AreTooFine(double[] times) =>
        times.Length > 0 && Math.Abs(times[0]) > 1L << 53 && Math.Abs(Spacing.UsualStep(times)) < 20_000;

    /// <summary>For a format that has numbers for times, and perhaps their unit.</summary>
    public static TimeAxis Read(
        double[] numbers,
        string? unit,
        Func<int, string> locate,
        ReadOptions options,
        List<string> notes
    )
    {
        var epoch = Epoch.Named(options.TimeFormat) ?? LikelyUnix(numbers, unit, options, notes);
        return epoch is not null
            ? Dates(numbers, epoch, locate, options)
            : new NumberAxis(numbers, GivenOr(unit, options, notes), locate, countsBack: options.TimeFormat is "age");
    }

    /// <param name="column">The column.</param>
    /// <param name="isTime">Whether it may hold times, and is not just an index or a depth.</param>
    /// <param name="options">The user's word on it.</param>
    /// <param name="notes">Is told of each guess.</param>
    public static TimeAxis Read(Column column, bool isTime, ReadOptions options, List<string> notes)
    {
        var numbers = column.Numbers;
        var unit = isTime ? TimeNames.Unit(column) : null;
        var isFree = options.TimeFormat is null;
        var countsBack = options.TimeFormat is "age" || (isFree && TimeNames.CountsBack(column));
        var epoch = Epoch.Named(options.TimeFormat);
        if (isFree && isTime && !TimeNames.IsAge(column))
        {
            epoch = Epoch.Stated(column.Unit) ?? Epoch.Stated(column.Name);
            epoch ??= LikelyUnix(numbers, unit, options, notes) ?? LikelySerials(column, unit, options, notes);
        }

        if (AreTooFine(numbers) && Array.TrueForAll(column.Cells, cell => long.TryParse(cell, out _)))
        {
            notes.Add(
                $"The times in {column} are too close together for dates or decimals, so they count from the first, {column.Cells[0]}."
            );
            var ticks = Array.ConvertAll(column.Cells, long.Parse);
            var length = TimeUnits.Seconds(epoch?.Unit ?? GivenOr(unit, options, notes));
            return new NumberAxis(
                Array.ConvertAll(ticks, tick => (tick - ticks[0]) * (length ?? 1)),
                length is null ? null : "second",
                column.Locate
            );
        }

        if (epoch is not null)
        {
            return Dates(numbers, epoch, column.Locate, options);
        }

        unit = GivenOr(unit, options, notes) ?? (isTime && isFree ? LikelyYears(column, notes) : null);
        if (unit is null && isFree && TimeNames.IsTime(column.Name) && numbers.Max() > LongestCount)
        {
            notes.Add(
                $"The times in {column} have no unit. Give it with {Setting.TimeUnit}, or if they are Unix times, add {Setting.TimeFormat.Is("unix")}, unix-ms, unix-us or unix-ns."
            );
        }

        if (countsBack)
        {
            notes.Add(
                $"The ages in {column} count back from the present, so the series starts at the largest. {Setting.TimeFormat.Is("number")} counts them forward."
            );
        }
        else if (isFree && TimeNames.IsAge(column))
        {
            notes.Add(
                $"The ages in {column} are taken to grow with time. If they count back from the present, add {Setting.TimeFormat.Is("age")}."
            );
        }

        var unwrapped = Counters.Unwrap(column, unit, notes);
        return new NumberAxis(unwrapped, unit, column.Locate, unwrapped == numbers ? column.Cells : null, countsBack);
    }

    private static DateAxis Dates(double[] numbers, Epoch epoch, Func<int, string> locate, ReadOptions options)
    {
        // Where the given unit only says what the numbers count, the rate is not wanted per nanosecond.
        var wanted = options.UnitOfTime == epoch.Unit && TimeUnits.Seconds(epoch.Unit) < 1 ? null : options.UnitOfTime;
        var moments = epoch.Moments(numbers);
        if (options.TimeZone is { } zone)
        {
            var shown = Zones.Shows(zone)!;
            moments = epoch.IsUnix
                ? [.. moments.Select(moment => moment is null ? moment : shown(moment.Value))]
                : Zones.Place(moments, zone, _ => false);
        }

        return new DateAxis(moments, shown: null, locate)
        {
            Wanted = wanted,
            Natural = epoch is { IsUnix: true, Unit: "second" } ? "second" : null,
        };
    }

    private static string? GivenOr(string? own, ReadOptions options, List<string> notes)
    {
        // Where a rate is given, the unit is that of the rate.
        if (options.UnitOfTime is not { } given || options.Rate is not null)
        {
            return own;
        }

        if (own is not null && own != given)
        {
            notes.Add($"{Setting.TimeUnit} says that the times count {given}s, where the file says {own}s.");
        }

        return given;
    }

    private static Epoch? LikelyUnix(double[] numbers, string? unit, ReadOptions options, List<string> notes)
    {
        var finite = numbers.Where(double.IsFinite).DefaultIfEmpty();
        var stated = TimeUnits.Seconds(options.UnitOfTime) < 1 ? options.UnitOfTime : unit;
        if (
            options.TimeFormat is not null
            || Epoch.Likely(finite) is not { } epoch
            || (stated ?? epoch.Unit) != epoch.Unit
        )
        {
            return null;
        }

        var first = IsoTime.Like("0001-01-01T00:00Z", epoch.Moments([finite.First()])[0]!.Value);
        notes.Add(
            $"The times were read as Unix {epoch.Unit}s, the first being {first}. If they are not, add {Setting.TimeFormat.Is("number")} and {Setting.TimeUnit}."
        );
        return epoch;
    }

    /// <summary>Numbers that a spreadsheet would show as dates from 1954 to 2036 are taken so under a name that says date.</summary>
    private static Epoch? LikelySerials(Column column, string? unit, ReadOptions options, List<string> notes)
    {
        if (
            unit is not null
            || !TimeNames.IsTime(column.Name)
            || column.Numbers.Any(day => day is < 20_000 or >= 50_000)
        )
        {
            return null;
        }

        if (TimeNames.MentionsDate(column.Name))
        {
            var row = Math.Max(Array.FindIndex(column.Numbers, double.IsFinite), 0);
            var date = IsoTime.Like("0001-01-01", Epoch.Excel.Moments([column.Numbers[row]])[0] ?? default);
            notes.Add($"Dates are a spreadsheet's day numbers: {column.Cells[row]} was read as {date}.");
            return Epoch.Excel;
        }

        if (options.TimeUnit is null)
        {
            notes.Add(
                $"The times in {column} are taken as plain numbers, with no unit. If they are a spreadsheet's day numbers, add {Setting.TimeFormat.Is("excel")}."
            );
        }

        return null;
    }

    /// <summary>Numbers like years are years under a name that says date, or if they step by years, quarters or months.</summary>
    private static string? LikelyYears(Column column, List<string> notes)
    {
        const double Rounding = 0.05;
        var numbers = Array.FindAll(column.Numbers, double.IsFinite);
        if (TimeNames.IsAge(column) || numbers.Length < 2 || numbers.Any(number => number is < 1500 or > 2200))
        {
            return null;
        }

        var steps = Spacing.SomeSteps(numbers);
        var usual = Spacing.Quantile(steps, 0.5);
        var perUnit = 1 / Math.Abs(steps.Where(step => Spacing.Fits(step, usual)).DefaultIfEmpty().Average());
        bool StepsBy(int parts) =>
            Math.Abs((perUnit / parts) - 1) < Rounding / 2
            && Math.Abs(Math.IEEERemainder(2 * parts * numbers[0], 1)) < 4 * Rounding
            && Math.Abs(Math.IEEERemainder(2 * parts * numbers[^1], 1)) < 4 * Rounding;
        if (TimeNames.MentionsDate(column.Name) || StepsBy(1) || StepsBy(4) || StepsBy(12))
        {
            notes.Add($"The times in {column} were taken as years. {Setting.TimeUnit} sets another unit.");
            return "year";
        }

        notes.Add(
            $"The times in {column} have no unit. If they are years, add {Setting.TimeUnit.Is("year")}; if days, {Setting.TimeUnit.Is("day")}."
        );
        return null;
    }
}
