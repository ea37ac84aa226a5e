using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Dates held in one column, or spread over several: date and clock, or year, month, day and finer parts.</summary>
/// <param name="Columns">The columns that hold them.</param>
/// <param name="Dates">The date of each row, as text for <see cref="IsoTime.Parse"/> but for the names of zones.</param>
internal sealed record DateColumns(IReadOnlyList<Column> Columns, string[] Dates)
{
    /// <summary>Other columns of dates, such as the ends of intervals, which are no data though they may be numbers.</summary>
    public IReadOnlyList<Column> Rivals { get; init; } = [];

    /// <summary>Whether dates are weeks, which count in that unit.</summary>
    public bool AreWeeks =>
        Array.Find(Dates, date => date.Length > 4) is { } date && date.Contains('W') && date.Length <= 8;

    /// <summary>The times of the rows. The values tell which rows must have one.</summary>
    public TimeAxis Axis(double[] values, ReadOptions options, List<string> notes)
    {
        var (dates, zone) = ZoneNames.Resolve(Dates, options.TimeZone, notes);
        var shown = Array.ConvertAll(dates, IsoTime.Parse);
        var example = dates[Math.Max(Array.FindIndex(shown, moment => moment is not null), 0)];
        var moments = shown;
        Func<int, DatedTime> time = row => DatedTime.Written(dates[row], shown[row]!.Value);
        if (zone is not null && example.Contains(':'))
        {
            moments = Zones.Place(shown, zone, row => IsoTime.HasOffset(dates[row]));
            time = row => DatedTime.Like("0001-01-01T00:00Z", moments[row]!.Value);
        }
        else if (example.Contains(':') && !IsoTime.HasOffset(example) && !Columns.Any(SaysUniversal))
        {
            moments = DaylightSaving.Undo(shown, values, notes);
        }

        return new DateAxis(moments, time, Columns[0].Locate)
        {
            Wanted = options.UnitOfTime,
            Natural = AreWeeks ? "week" : null,
            Fault = row => Fault(row, shown[row] is null ? null : zone),
        };
    }

    private static bool SaysUniversal(Column column) =>
        TimeNames.Words($"{column.Name} {column.Unit}").Any(word => word is "utc" or "gmt");

    private string Fault(int row, string? skippedIn)
    {
        var text = Wording.Quote(string.Join(' ', Columns.Select(column => column.Cells[row])));
        return skippedIn is null
            ? $"{text} is not a valid time. If the times are written another way than they were read, give {Setting.TimeFormat}"
            : $"the clocks of {skippedIn} skipped {text}. If these times do not keep daylight saving, give {Setting.TimeZone} a fixed offset such as +01:00";
    }
}
