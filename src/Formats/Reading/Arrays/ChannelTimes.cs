using System.Globalization;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Gives a channel's values their times, from the channels that hold those.</summary>
/// <param name="isMatlab">Whether the file is MATLAB's, which has its own count of days.</param>
/// <param name="options">The user's options.</param>
/// <param name="notes">Receives what the user should know.</param>
internal sealed class ChannelTimes(bool isMatlab, ReadOptions options, List<string> notes)
{
    // MATLAB counts days from year 0. These are its numbers for 1800 and 2200.
    private const double FirstDatenum = 657_438;

    private const double LastDatenum = 803_535;

    /// <param name="series">The values, with any rate that the file states beside the times.</param>
    /// <param name="clocks">One channel of times, or several with the parts of a date.</param>
    public Observations Join(Observations series, List<Channel> clocks)
    {
        if (clocks is not [{ Variable.Read: not null } clock] || options.TimeFormat is not null)
        {
            return AsTable(series, clocks, clocks.ConvertAll(Cells));
        }

        (series, var times) = WithoutUnusedEnd(series, clock.Values(options, notes), clock);
        if (
            NumberTimes.AreTooFine(times)
            && clock.Variable.Type is { Kind: not NumberKind.Floating }
            && (clock.Variable.Attributes.Number(Calibration.Scale) ?? 1) == 1
        )
        {
            var origin = (long)times[0];
            var offsets = clock.Variable.Read(new Slice(clock.Axis, clock.Start, times.Length, origin));
            return AsTable(series, clocks, [Array.ConvertAll(offsets, offset => $"{origin + (long)offset}")]);
        }

        var decoded = Decode(times, clock);
        if (decoded is { Moments: not null } && options.TimeZone is not null)
        {
            notes.Add($"{Setting.TimeZone} was not used, as these times count from a moment in UTC.");
        }

        if (decoded is null && clock.IsWhole)
        {
            return AsTable(series, clocks, [Cells(times, clock.Variable.Type)]);
        }

        var axis = decoded?.Moments is { } moments
            ? new DateAxis(moments, shown: null, clock.Locate) { Wanted = options.UnitOfTime }
            : NumberTimes.Read(decoded?.Numbers ?? times, decoded?.Unit, clock.Locate, options, notes);
        return Timeline.Join(series, axis, notes);
    }

    /// <summary>A writer may leave room for samples that never came, with neither times nor values.</summary>
    private static (Observations Series, double[] Times) WithoutUnusedEnd(
        Observations series,
        double[] times,
        Channel clock
    )
    {
        var end = times.Length;
        while (end > 1 && double.IsNaN(times[end - 1]) && double.IsNaN(series.Values[end - 1]))
        {
            end--;
        }

        if (Array.FindIndex(times, 0, end, time => !double.IsFinite(time)) is >= 0 and var absent)
        {
            throw new InvalidInputException(
                $"{clock.Locate(absent)}: the time is missing. Choose other times with {Setting.Time}, or take the samples as evenly spaced with {Setting.IgnoreTimes}."
            );
        }

        return end == times.Length ? (series, times) : (series with { Values = series.Values[..end] }, times[..end]);
    }

    public static string[] Cells(double[] numbers, NumberType type) =>
        Array.ConvertAll(numbers, number =>
            double.IsInteger(number) && Math.Abs(number) < long.MaxValue
                ? ((long)number).ToString(CultureInfo.InvariantCulture)
                : Attributes.AsMeant(number, type).ToString(CultureInfo.InvariantCulture)
        );

    private string[] Cells(Channel clock) =>
        clock.Variable.ReadTexts?.Invoke() ?? Cells(clock.Values(options, notes), clock.Variable.Type);

    /// <summary>The times by the conventions of the format, or null if only their name and size can tell what they are.</summary>
    private DecodedTimes? Decode(double[] times, Channel clock)
    {
        if (clock.Variable.Attributes.Unit is { Length: > 0 } units)
        {
            var calendar = clock.Variable.Attributes.Text("calendar");
            var inCalendar = calendar is null ? "" : $", in the calendar {Wording.Quote(calendar)}";
            notes.Add($"The times are those of {clock}, in {Wording.Quote(units)}{inCalendar}.");
            return CfTime.Decode(times, units, calendar);
        }

        if (
            isMatlab
            && options.TimeUnit is null
            && Array.TrueForAll(times, time => time is >= FirstDatenum and <= LastDatenum)
        )
        {
            notes.Add(
                $"The times are those of {clock}, taken as MATLAB's day numbers. If they are not, give {Setting.TimeUnit}."
            );
            return new DecodedTimes(times, "day", Epoch.Named("matlab")!.Moments(times));
        }

        if (options.Time.Count == 0)
        {
            notes.Add($"The times are those of {clock}. If it holds no times, add {Setting.IgnoreTimes}.");
        }

        return null;
    }

    /// <summary>Names, units, texts and the parts of a date mean here what they mean in a table.</summary>
    private Observations AsTable(Observations series, List<Channel> clocks, List<string[]> cells)
    {
        List<NamedCells> columns =
        [
            .. clocks.Zip(cells, (clock, times) =>
                new NamedCells(clock.Variable.Leaf, times) { Title = $"{clock}", Unit = clock.Variable.Attributes.Unit }
            ),
        ];
        var isSettled = options.Time.Count > 0 || clocks.Count == 1;
        if (!isSettled)
        {
            // The search chooses among them, and expects a column of data to be left.
            columns.Add(new NamedCells("value", Cells(series.Values, NumberType.Double)) { Title = series.Place });
        }

        var tableOptions = options with { Time = isSettled ? [.. clocks.Select((_, i) => $"{i + 1}")] : [] };
        var table = NamedCells.ToTable(columns, "sample");
        return TimeColumns.Find(table, tableOptions, notes).Join(series, tableOptions, notes);
    }
}
