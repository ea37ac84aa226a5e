using NodaTime;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Turns the times that a wall clock showed into moments. Only this file loads NodaTime and its zones.</summary>
internal static class Zones
{
    /// <summary>A zone for each common rule of daylight saving, since only the moments of change matter to the spacing.</summary>
    private static readonly string[] Rules =
    [
        "Europe/Berlin",
        "Europe/London",
        "Europe/Helsinki",
        "America/New_York",
        "Australia/Sydney",
        "Pacific/Auckland",
    ];

    /// <summary>The moments that clocks in a zone showed these times at. A time that the clocks skipped gives null.</summary>
    public static DateTimeOffset?[] Place(DateTimeOffset?[] shown, string zoneName, Func<int, bool> hasOffset)
    {
        var zone = Find(zoneName)!;
        var moments = (DateTimeOffset?[])shown.Clone();
        int[] rows = [.. Enumerable.Range(0, shown.Length).Where(row => shown[row]?.Year is > 1 and < 9999)];
        if (rows.Length > 0 && shown[rows[0]] > shown[rows[^1]])
        {
            Array.Reverse(rows);
        }

        // An hour that the clocks repeat is in its second pass once the times have gone back, or one comes again.
        var previous = DateTime.MinValue;
        var wentBack = false;
        foreach (var row in rows.Where(row => !hasOffset(row)))
        {
            var clock = shown[row]!.Value.DateTime;
            var mapping = zone.MapLocal(LocalDateTime.FromDateTime(clock));
            wentBack = mapping.Count == 2 && (wentBack || clock < previous);
            var interval = wentBack || clock == previous ? mapping.LateInterval : mapping.EarlyInterval;
            var offset = WholeMinutes(interval.WallOffset);
            moments[row] = mapping.Count == 0 ? null : new DateTimeOffset(clock, offset);
            previous = clock;
        }

        return moments;
    }

    /// <summary>Gives a moment as the clocks of a zone showed it. Null if there is no such zone.</summary>
    public static Func<DateTimeOffset, DateTimeOffset>? Shows(string zoneName) =>
        Find(zoneName) is { } zone
            ? moment => moment.ToOffset(WholeMinutes(zone.GetUtcOffset(Instant.FromDateTimeOffset(moment))))
            : null;

    /// <summary>The times under each common rule of daylight saving, with a zone that follows it.</summary>
    public static IEnumerable<(string Zone, DateTimeOffset?[] Moments)> UnderEachRule(DateTimeOffset?[] shown) =>
        Rules.Select(zone => (zone, Place(shown, zone, _ => false)));

    /// <summary>The local mean times of the past had offsets that .NET cannot hold.</summary>
    private static TimeSpan WholeMinutes(Offset offset) =>
        TimeSpan.FromMinutes(Math.Clamp(offset.Seconds / 60, -14 * 60, 14 * 60));

    private static DateTimeZone? Find(string name) =>
        ZoneNames.Offset(name) is { } offset ? DateTimeZone.ForOffset(Offset.FromTimeSpan(offset))
        : DateTimeZoneProviders.Tzdb.Ids.FirstOrDefault(id =>
            id.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)
        )
            is { } known
            ? DateTimeZoneProviders.Tzdb[known]
        : null;
}
