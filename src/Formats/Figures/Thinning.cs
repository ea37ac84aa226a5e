namespace SdeCluster.Formats.Figures;

/// <summary>Chooses the points of a long curve that a figure draws, so that its size is bounded.</summary>
internal static class Thinning
{
    private const int Most = 3000;

    /// <summary>Evenly spaced, with both ends: for a smooth curve, or a cloud.</summary>
    public static int[] Even(int count) =>
        count <= Most
            ? [.. Enumerable.Range(0, count)]
            : [.. Enumerable.Range(0, Most).Select(i => (int)((long)i * (count - 1) / (Most - 1)))];

    /// <summary>The lowest and the highest of each run, so that no spike is lost.</summary>
    public static int[] Extremes(IReadOnlyList<double> values) =>
        values.Count <= Most
            ? Even(values.Count)
            :
            [
                .. Enumerable
                    .Range(0, values.Count)
                    .Chunk(1 + (2 * values.Count / Most))
                    .SelectMany(run => new[] { run.MinBy(i => values[i]), run.MaxBy(i => values[i]) }.Order()),
            ];

    public static double[] At(this IReadOnlyList<double> values, int[] chosen) => [.. chosen.Select(i => values[i])];
}
