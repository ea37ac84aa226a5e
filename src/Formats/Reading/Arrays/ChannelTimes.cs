using System.Globalization;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Puts a channel's values on their grid, by the channels that hold its times.</summary>
internal static class ChannelTimes
{
    /// <summary>MATLAB counts days from year 0. These are its numbers for 1800, 1970 and 2200.</summary>
    private const double FirstDatenum = 657_438;
    private const double UnixDatenum = 719_529;
    private const double LastDatenum = 803_535;

    /// <param name="series">The values, with any rate that the file states beside the times.</param>
    /// <param name="clocks">One channel of times, or several with the parts of a date.</param>
    /// <param name="isMatlab">Whether the file is MATLAB's, which has its own count of days.</param>
    /// <param name="options">The user's options.</param>
    /// <param name="notes">Receives what the user should know.</param>
    public static RawSeries Place(
        RawSeries series,
        List<Channel> clocks,
        bool isMatlab,
        ReadOptions options,
        List<string> notes
    )
    {
        if (clocks is not [{ Variable.Read: not null } clock] || options.TimeFormat is not null)
        {
            return AsTable(series, clocks, [.. clocks.Select(part => Cells(part, notes))], options, notes);
        }

        var times = clock.Values(notes);
        var attributes = clock.Variable.Attributes;
        var units = attributes.Text(Calibration.Units) ?? attributes.Text("unit");
        var calendar = attributes.Text("calendar");
        (series, times) = WithoutUnusedEnd(series, times, clock);

        DecodedTimes? decoded = null;
        if (units is not null && (options.TimeUnit is null || CfTime.HasEpoch(attributes)))
        {
            decoded = CfTime.Decode(times, units, calendar);
            var inCalendar = calendar is null ? "" : $", in the calendar {Wording.Quote(calendar)}";
            notes.Add($"The times are those of {clock}, in {Wording.Quote(units)}{inCalendar}.");
        }
        else if (
            isMatlab
            && options.TimeUnit is null
            && Array.TrueForAll(times, time => time is >= FirstDatenum and <= LastDatenum)
        )
        {
            decoded = CfTime.Decode(
                Array.ConvertAll(times, time => time - UnixDatenum),
                "days since 1970-01-01",
                calendar: null
            );
            notes.Add(
                $"The times are those of {clock}, taken as MATLAB's day numbers. If they are not, give --time-unit."
            );
        }
        else
        {
            decoded = options.TimeUnit is null ? ByStatedRate(times, series) : null;
            var unit = decoded is null ? "" : ", and the rate that the file states shows their unit";
            notes.Add($"The times are those of {clock}{unit}. If it holds no times, add --ignore-times.");
        }

        series = series with { Rate = null, Unit = null };
        return decoded switch
        {
            { Moments: { } moments } => Timeline.OfMoments(series, moments, clock.Locate, options, notes),
            not null => Timeline.OfNumbers(series, decoded.Numbers, decoded.Unit, clock.Locate, options, notes),
            null when !clock.IsWhole => Timeline.OfNumbers(series, times, unit: null, clock.Locate, options, notes),
            null => AsTable(series, clocks, [Cells(times, clock.Variable.Type)], options, notes),
        };
    }

    /// <summary>A writer may leave room for samples that never came, with neither times nor values.</summary>
    private static (RawSeries Series, double[] Times) WithoutUnusedEnd(RawSeries series, double[] times, Channel clock)
    {
        var end = times.Length;
        while (end > 1 && double.IsNaN(times[end - 1]) && double.IsNaN(series.Values[end - 1]))
        {
            end--;
        }

        if (Array.FindIndex(times, 0, end, time => !double.IsFinite(time)) is >= 0 and var absent)
        {
            throw new InvalidInputException(
                $"{clock.Locate(absent)}: the time is missing. Choose other times with --time, or take the samples as evenly spaced with --ignore-times."
            );
        }

        return end == times.Length ? (series, times) : (series with { Values = series.Values[..end] }, times[..end]);
    }

    /// <summary>Times that step as a rate in hertz says are in seconds, or in thousandths or less of one.</summary>
    private static DecodedTimes? ByStatedRate(double[] times, RawSeries series)
    {
        if (series is not { Rate: { } rate, Unit: "second" })
        {
            return null;
        }

        var perSecond = Math.Abs(Spacing.UsualStep(times)) * rate;
        var round = Math.Pow(1000, Math.Round(Math.Log(perSecond, 1000)));
        return round >= 1 && Math.Abs((perSecond / round) - 1) < 0.1
            ? new DecodedTimes(Array.ConvertAll(times, time => time / round), "second")
            : null;
    }

    /// <summary>Names, texts and the parts of a date mean here what they mean in a table.</summary>
    private static RawSeries AsTable(
        RawSeries series,
        List<Channel> clocks,
        List<string[]> cells,
        ReadOptions options,
        List<string> notes
    )
    {
        List<NamedCells> columns =
        [
            .. clocks.Zip(cells, (clock, times) => new NamedCells(clock.Variable.Leaf, times) { Title = $"{clock}" }),
            new NamedCells("value", Cells(series.Values, NumberType.Double)) { Title = series.Place },
        ];
        var isSettled = options.Time.Count > 0 || clocks.Count == 1;
        var tableOptions = options with { Time = isSettled ? [.. clocks.Select((_, i) => $"{i + 1}")] : [] };
        var table = NamedCells.ToTable(columns, "sample");
        return TimeColumns.Find(table, tableOptions, notes).Place(series, tableOptions, notes);
    }

    private static string[] Cells(Channel clock, List<string> notes) =>
        clock.Variable.ReadTexts?.Invoke() ?? Cells(clock.Values(notes), clock.Variable.Type);

    private static string[] Cells(double[] numbers, NumberType type) =>
        Array.ConvertAll(numbers, number =>
            double.IsInteger(number) && Math.Abs(number) < long.MaxValue
                ? ((long)number).ToString(CultureInfo.InvariantCulture)
                : Attributes.AsMeant(number, type).ToString(CultureInfo.InvariantCulture)
        );
}
