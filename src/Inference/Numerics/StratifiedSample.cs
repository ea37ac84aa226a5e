namespace SdeCluster.Inference.Numerics;

/// <summary>Chooses which samples to read when reading all would cost too much.</summary>
internal static class StratifiedSample
{
    /// <summary>
    /// All of 0..length − 1, or one at random from each of so many equal parts, since even steps would beat with a cycle.
    /// The same arguments always give the same places.
    /// </summary>
    public static int[] Places(int length, int most)
    {
        var count = Math.Min(length, most);
        var random = new RandomStream(length);
        int Edge(int i) => (int)((long)i * length / count);
        return [.. Enumerable.Range(0, count).Select(i => Edge(i) + random.Below(Edge(i + 1) - Edge(i)))];
    }
}
