namespace SdeCluster.Formats.Reading.Columns;

/// <summary>A value at one end of a series' range.</summary>
/// <param name="Value">The value.</param>
/// <param name="Count">How many samples have it.</param>
/// <param name="Distance">How far it lies from the rest, as a multiple of their range.</param>
internal sealed record Outlier(double Value, int Count, double Distance);

/// <summary>Finds the few values that lie further from all the others than those lie from each other.</summary>
internal static class Outliers
{
    /// <summary>A file may have several codes, such as -9999 and -8888, and each would hide the other.</summary>
    private const int MostAtEachEnd = 3;

    /// <summary>Fewer different values than this have no range to speak of.</summary>
    private const int FewestOthers = 3;

    /// <summary>The outlying values, of those that repeat or pass a test.</summary>
    public static List<Outlier> Find(double[] values, Func<double, bool> countsAlone)
    {
        var lows = Ends(values, sign: 1);
        var highs = Ends(values, sign: -1);
        int Suspects(List<Outlier> end) =>
            end.Take(MostAtEachEnd).TakeWhile(value => value.Count > 1 || countsAlone(value.Value)).Count();

        List<Outlier> found = [];
        for (var below = 0; below <= Suspects(lows); below++)
        {
            for (var above = 0; above <= Suspects(highs); above++)
            {
                if (below + above <= found.Count || below + above + FewestOthers > lows.Count)
                {
                    continue;
                }

                var low = lows[below].Value;
                var high = highs[above].Value;
                var apart = lows.Take(below)
                    .Concat(highs.Take(above))
                    .Select(end => end with { Distance = Math.Max(low - end.Value, end.Value - high) / (high - low) })
                    .ToList();
                if (apart.TrueForAll(end => end.Distance > 1))
                {
                    found = apart;
                }
            }
        }

        return found;
    }

    /// <summary>The least different values in rising order, or with a sign of -1 the greatest, in one pass.</summary>
    private static List<Outlier> Ends(double[] values, int sign)
    {
        const int Kept = (2 * MostAtEachEnd) + FewestOthers;
        var (counts, highest) = (new SortedList<double, int>(), double.MaxValue);
        foreach (var value in values)
        {
            if (sign * value is var signed && signed <= highest && double.IsFinite(signed))
            {
                counts[signed] = counts.GetValueOrDefault(signed) + 1;
                if (counts.Count > Kept)
                {
                    counts.RemoveAt(Kept);
                    highest = counts.GetKeyAtIndex(Kept - 1);
                }
            }
        }

        return [.. counts.Select(end => new Outlier(sign * end.Key, end.Value, Distance: 0))];
    }
}
