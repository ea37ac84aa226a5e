using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Preparing;

/// <summary>
/// Fills gaps with a draw from an autoregression, given the values around them. A best guess would be smoother than
/// the series, and so bend its spectrum. Stochastic EM fits the autoregression, by turns with the draws.
/// The Whittle likelihood and the searches that settle cuts read these values. Under the exact likelihood they only steer.
/// </summary>
internal static class GapFilling
{
    private const int HighestOrder = 32;
    private const int VarianceReach = 64;
    private const long Seed = 1;

    /// <param name="values">A series with NaN in its gaps.</param>
    public static double[] Fill(double[] values)
    {
        var n = values.Length;
        int[] gaps = [.. Enumerable.Range(0, n).Where(t => double.IsNaN(values[t]))];
        if (gaps.Length == 0)
        {
            return values;
        }

        var scale = Math.Max(values.Where(double.IsFinite).Max(Math.Abs), double.Epsilon);
        var x = Array.ConvertAll(values, value => value / scale);
        foreach (var t in gaps)
        {
            x[t] = t > 0 ? x[t - 1] : Array.Find(x, double.IsFinite);
        }

        var line = LeastSquares.Line(x);
        Blas.AddMultiple(line, -1, x);

        // The first third of the rounds take conditional means, which forget the crude start sooner than draws do.
        var random = new RandomStream(Seed);
        var precision = new SkylineMatrix();
        var rounds = n > 200_000 ? 9 : 36;
        for (var round = 0; round < rounds; round++)
        {
            var filter = Burg.Filter(x, Math.Min(HighestOrder, n / 8));
            Redraw(x, values, gaps, filter, precision, 3 * round < rounds ? null : random);
        }

        return
        [
            .. values.Select(
                (value, t) =>
                    double.IsNaN(value) ? Math.Clamp((x[t] + line[t]) * scale, double.MinValue, double.MaxValue) : value
            ),
        ];
    }

    /// <summary>With innovations e = Ax of precision W, the gaps move by Q⁻¹Aᵀ(W^½ z − We), where Q = AᵀWA over the gaps and z is standard normal.</summary>
    private static void Redraw(
        double[] x,
        double[] observed,
        int[] gaps,
        double[] filter,
        SkylineMatrix precision,
        RandomStream? random
    )
    {
        var order = filter.Length - 1;

        // The first samples have too little past, and are predicted from those after them.
        int Term(int t, int k) => t < order ? t + k : t - k;
        var innovations = new double[x.Length];
        for (var t = 0; t < x.Length; t++)
        {
            for (var k = 0; k <= order; k++)
            {
                innovations[t] += filter[k] * x[Term(t, k)];
            }
        }

        var variances = LocalVariances(innovations, observed);
        precision.Reset(gaps, order);
        var shift = new double[gaps.Length];
        var first = 0;
        var end = 0;
        for (var t = 0; t < x.Length; t++)
        {
            var low = Math.Min(t, Term(t, order));
            (first, end) = t == order ? (0, 0) : (first, end);
            while (first < gaps.Length && gaps[first] < low)
            {
                first++;
            }

            while (end < gaps.Length && gaps[end] <= low + order)
            {
                end++;
            }

            var pull =
                first == end
                    ? 0
                    : ((random?.Normal() ?? 0) / Math.Sqrt(variances[t])) - (innovations[t] / variances[t]);
            for (var i = first; i < end; i++)
            {
                var weight = filter[Math.Abs(gaps[i] - t)];
                shift[i] += weight * pull;
                for (var j = first; j <= i; j++)
                {
                    precision.Column(j)[i - j] += weight * filter[Math.Abs(gaps[j] - t)] / variances[t];
                }
            }
        }

        if (!precision.Factorise())
        {
            return;
        }

        precision.SolveLower(shift);
        precision.SolveUpper(shift);
        if (shift.All(double.IsFinite))
        {
            for (var i = 0; i < gaps.Length; i++)
            {
                x[gaps[i]] += shift[i];
            }
        }
    }

    /// <summary>The variance of the innovations near each sample, so that a quiet stretch is not filled as loudly as the rest.</summary>
    private static double[] LocalVariances(double[] innovations, double[] observed)
    {
        var sums = new double[innovations.Length + 1];
        var counts = new int[innovations.Length + 1];
        for (var t = 0; t < innovations.Length; t++)
        {
            var seen = double.IsNaN(observed[t]) ? 0 : 1;
            sums[t + 1] = sums[t] + (seen * innovations[t] * innovations[t]);
            counts[t + 1] = counts[t] + seen;
        }

        var overall = Math.Max(sums[^1] / counts[^1], 1e-32);
        return
        [
            .. innovations.Select(
                (_, t) =>
                {
                    var from = Math.Max(t - VarianceReach, 0);
                    var to = Math.Min(t + VarianceReach, innovations.Length);
                    return (sums[to] - sums[from] + (0.01 * overall)) / (counts[to] - counts[from] + 0.01);
                }
            ),
        ];
    }
}
