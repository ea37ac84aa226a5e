using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>
/// The evidence for a cut where each side is an autoregression with independent errors, however heavy their tails. No
/// wander need be allowed for then, and a likelihood is far sharper than the blocks' features.
/// </summary>
internal static class LinearTest
{
    private const int MostRowsASide = 4096;
    private const int FewestRows = 24;
    private const int RowsALag = 12;

    // The errors need not be Student's, and a little clustering of their sizes can pass unseen. So the gain counts half.
    private const double Temper = 0.5;

    private static readonly int[] s_orders = [0, 1, 2, 4, 8, 16];

    /// <summary>Schwarz's approximation to the log Bayes factor. Null if the errors are not independent, or too few to tell.</summary>
    /// <param name="window">The samples.</param>
    /// <param name="cut">Roughly where they change.</param>
    /// <param name="doubt">So many samples on each side of it are left out.</param>
    public static double? LogFactor(double[] window, int cut, int doubt)
    {
        double[][] sides = [window[..Math.Max(0, cut - doubt)], window[Math.Min(window.Length, cut + doubt)..]];
        var shorter = sides.Min(side => side.Length);
        if (shorter < FewestRows)
        {
            return null;
        }

        int[] orders = [.. s_orders.Where(order => order * RowsALag <= shorter)];
        int[] before = Rows(0, sides[0].Length, orders[^1]);
        int[] after = Rows(window.Length - sides[1].Length, sides[1].Length, orders[^1]);
        var order = orders.MinBy(order => Schwarz(window, before, order) + Schwarz(window, after, order));
        var earlier = StudentPredictor.Fit(window, before, order);
        var later = StudentPredictor.Fit(window, after, order);
        if (ErrorDependence.Shows([.. earlier.ScaledErrors(sides[0]), .. later.ScaledErrors(sides[1])]))
        {
            return null;
        }

        int[] both = [.. before, .. after];
        var pooled = StudentPredictor.Fit(window, both, order);
        var gain =
            before.Sum(t => earlier.LogDensity(window, t))
            + after.Sum(t => later.LogDensity(window, t))
            - both.Sum(t => pooled.LogDensity(window, t));
        var information = (double)before.Length * after.Length / both.Length;
        return (Temper * gain) - (0.5 * (order + 2) * Math.Log(information));
    }

    private static int[] Rows(int start, int length, int highestOrder) =>
        Array.ConvertAll(StratifiedSample.Places(length - highestOrder, MostRowsASide), row =>
            start + highestOrder + row
        );

    private static double Schwarz(double[] window, int[] rows, int order)
    {
        var predictor = LinearPredictor.Fit(window, rows, order);
        var variance = rows.Average(t => Math.Pow(predictor.Error(window, t), 2));
        return (rows.Length * Math.Log(variance + double.Epsilon)) + (order * Math.Log(rows.Length));
    }
}
