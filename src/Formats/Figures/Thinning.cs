namespace SdeCluster.Formats.Figures;

/// <summary>Chooses the points of a long curve that a figure draws, so that its size is bounded.</summary>
internal static class Thinning
{
    private const int Most = 3000;

    // Steps of one part in this many are finer than a pixel of a log axis.
    private const int StepsInAnEFold = 200;

    /// <summary>With both ends, and close enough for a linear axis and for a log one: for a cloud, or a smooth curve.</summary>
    public static int[] DenseAtFirst(int count)
    {
        var longestStep = 1 + (count / Most);
        var chosen = new List<int>();
        for (var i = 0; i < count - 1; i += Math.Clamp(i / StepsInAnEFold, 1, longestStep))
        {
            chosen.Add(i);
        }

        return [.. chosen, count - 1];
    }

    /// <summary>Those of <see cref="DenseAtFirst"/>, and the highest summit between each two with its feet, so that a spike stays thin.</summary>
    public static int[] Spectrum(IReadOnlyList<double> values)
    {
        bool IsSummit(int i) => i > 0 && values[i] > values[i - 1] && values[i] >= values[i + 1];

        var spread = DenseAtFirst(values.Count);
        var chosen = new SortedSet<int>(spread);
        foreach (var (from, to) in spread.Zip(spread.Skip(1)))
        {
            var summits = Enumerable.Range(from, to - from).Where(IsSummit);
            foreach (var top in summits.OrderByDescending(i => values[i]).Take(1))
            {
                chosen.UnionWith([top - 1, top, top + 1]);
            }
        }

        return [.. chosen];
    }

    /// <summary>The lowest and the highest of each run, so that no spike is lost. Only a run that is all missing gives a missing one.</summary>
    public static int[] Extremes(IReadOnlyList<double> values) =>
        values.Count <= Most
            ? [.. Enumerable.Range(0, values.Count)]
            :
            [
                .. Enumerable
                    .Range(0, values.Count)
                    .Chunk(1 + (2 * values.Count / Most))
                    .Select(run => Array.FindAll(run, i => !double.IsNaN(values[i])) is [_, ..] present ? present : run)
                    .SelectMany(run => new[] { run.MinBy(i => values[i]), run.MaxBy(i => values[i]) }.Order()),
            ];

    public static double[] At(this IReadOnlyList<double> values, int[] chosen) => [.. chosen.Select(i => values[i])];
}
