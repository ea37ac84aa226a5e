namespace SdeCluster.Formats.Reading.Time;

/// <summary>Gives years of two digits their century.</summary>
internal static class Centuries
{
    private const int LatestShortYear = 2039;

    /// <summary>Writes dates with years of four digits. Where there is no date, the cell stays as it is.</summary>
    public static string[] Write((int Year, string AfterYear)?[] dates, string[] cells, List<string> notes)
    {
        // Each year of two digits lies nearest to the one before it.
        var years = new int[dates.Length];
        int? previous = null;
        var latest = int.MinValue;
        for (var i = 0; i < dates.Length; i++)
        {
            if (dates[i] is { Year: < 100 and var year })
            {
                years[i] = year + (100 * (int)Math.Round(((previous ?? year) - year) / 100.0));
                previous = years[i];
                latest = Math.Max(latest, years[i]);
            }
        }

        var century = previous is null ? 0 : 100 * (int)Math.Floor((LatestShortYear - latest) / 100.0);
        if (previous is not null)
        {
            notes.Add($"Years have two digits, and the last row's was taken as {previous + century}.");
        }

        string Text(int i) =>
            dates[i] is var (year, rest) ? $"{(year < 100 ? years[i] + century : year):0000}-{rest}" : cells[i];
        return [.. Enumerable.Range(0, dates.Length).Select(Text)];
    }
}
