namespace SdeCluster.Inference.Peaks;

/// <summary>Finds the peaks of a log spectrum.</summary>
internal static class TurningPoints
{
    /// <summary>The local maxima that come within δ of the highest, in order of frequency.</summary>
    public static IEnumerable<int> Peaks(double[] curve, double delta = 2)
    {
        var highest = curve.Max();
        return Enumerable.Range(0, curve.Length)
            .Where(j => (j == 0 || curve[j] > curve[j - 1]) && (j == curve.Length - 1 || curve[j] >= curve[j + 1]) && curve[j] >= highest - delta);
    }
}
