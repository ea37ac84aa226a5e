using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Recognises times without a zone that skip or repeat an hour just when clocks change for the summer.</summary>
internal static class DaylightSaving
{
    /// <summary>Clocks change in the small hours of a Sunday, and a row either side of the change is no later than this.</summary>
    private const int LatestHour = 5;

    /// <summary>The moments under the rule that evens their spacing, or the times as they are if none does.</summary>
    public static DateTimeOffset?[] Undo(DateTimeOffset?[] shown, double[] values, List<string> notes)
    {
        if (!shown.Any(IsNightOfChange))
        {
            return shown;
        }

        // Some files keep an empty row for the hour that did not exist.
        int[] rows =
        [
            .. Enumerable
                .Range(0, shown.Length)
                .Where(row => IsNightOfChange(shown[row]) && !double.IsNaN(values[row])),
        ];
        var steps = Steps(shown, rows).ToArray();
        var usual = Spacing.Quantile([.. steps], 0.5);
        bool IsUsual(double step) => Math.Abs(step - usual) < TimeUnits.Hour / 4;
        bool IsChange(double step) => IsUsual(step - TimeUnits.Hour) || IsUsual(step + TimeUnits.Hour);
        if (Math.Abs(usual) > TimeUnits.Hour || !steps.Any(IsChange))
        {
            return shown;
        }

        // A step back counts twice: it cannot be a gap, so mending it is worth a gap elsewhere.
        int Faults(IEnumerable<double> some) => some.Sum(step => IsUsual(step) ? 0 : (step * usual > 0 ? 1 : 2));
        foreach (var (zone, moments) in Zones.UnderEachRule(shown))
        {
            if (rows.All(row => moments[row] is not null) && Faults(Steps(moments, rows)) < Faults(steps))
            {
                notes.Add(
                    $"The times skip or repeat an hour just when clocks change in {zone}, so they were read as local times with daylight saving. "
                        + $"{Setting.TimeZone} sets the zone, and {Setting.TimeZone.Is("UTC")} takes them as written."
                );
                return moments;
            }
        }

        return shown;
    }

    private static bool IsNightOfChange(DateTimeOffset? time) =>
        time is { DayOfWeek: DayOfWeek.Sunday, Month: 3 or 4 or 9 or 10 or 11, Hour: <= LatestHour };

    /// <summary>The steps in seconds between rows of the same night.</summary>
    private static IEnumerable<double> Steps(DateTimeOffset?[] times, int[] rows) =>
        rows.Zip(rows.Skip(1), (from, to) => (times[to] - times[from])!.Value.TotalSeconds)
            .Where(step => Math.Abs(step) < TimeUnits.Day);
}
