using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>
/// Weighs a change of waveform by where each short stretch finds its closest analogues in a window. If nothing changes they may be
/// anywhere, and if the waveform drifts they are near. At a change they keep to their own side. The idea is that of Ermshaus,
/// Schäfer and Leser's ClaSP.
/// </summary>
/// <remarks>
/// With probability θ an analogue is drawn from its own side, or from nearby, and otherwise from anywhere. Stretches that overlap
/// repeat each other's evidence, so the log likelihood counts once for each half width.
/// </remarks>
internal static class AnalogueTest
{
    private const int Analogues = 3;
    private const int FewestStretches = 8;

    // So many ratios can be multiplied with no fear of overflow.
    private const int RatiosALog = 64;

    private static readonly Vector256<double> s_thetas = Vector256.Create(0.3, 0.6, 0.85, 0.97);

    // Under a drift, the chance of being an analogue falls to nothing at one of these shares of the window.
    private static readonly double[] s_reaches = [1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2];

    /// <summary>Entry i is the log Bayes factor of a change after i samples, averaged over the widths. Null if none suits the window.</summary>
    public static double[]? LogFactors(AnalogueTable[] tables, Extent window)
    {
        var profiles = tables
            .Where(table => window.Length >= FewestStretches * table.Width)
            .Select(table => OfCells(table, window))
            .ToList();
        if (profiles.Count == 0)
        {
            return null;
        }

        // The factors of each width are read at the edges of the cells, and are straight between those.
        var cell = tables[0].Cell;
        double At(int edge) =>
            LogSpace.Sum([.. profiles.Select(profile => profile.At(window.Start + (edge * cell)))])
            - Math.Log(profiles.Count);
        double[] atEdges = [.. Enumerable.Range(0, (window.Length / cell) + 2).Select(At)];
        return
        [
            .. Enumerable
                .Range(0, window.Length)
                .Select(i => double.Lerp(atEdges[i / cell], atEdges[(i / cell) + 1], (double)(i % cell) / cell)),
        ];
    }

    [MethodImpl(Lanes.Hot)]
    private static Profile OfCells(AnalogueTable table, Extent window)
    {
        var first = (window.Start + table.Cell - 1) / table.Cell;
        var count = Math.Min((window.End - table.Width) / table.Cell, table.Correlations.Length) - first;
        var overlap = (table.Width + table.Cell - 1) / table.Cell;
        int[][] found =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => Closest(table.Correlations[first + i].AsSpan(first, count), i, overlap)),
        ];
        var weight = Math.Min(1, 2.0 * table.Cell / table.Width) / Analogues;

        // How many cells before this one could hold an analogue of cell i.
        int Open(int i, int before) =>
            before
            - Math.Clamp(before, Math.Max(i - overlap, 0), Math.Min(i + overlap + 1, count))
            + Math.Max(i - overlap, 0);
        var ratios = new double[found.Sum(analogues => analogues.Length)];
        var drifts = new double[s_reaches.Length];
        foreach (var (r, share) in s_reaches.Index())
        {
            var next = 0;
            var reach = (share * count) + overlap;
            double Within(int cells) =>
                Math.Max(Math.Min(cells, (int)reach) - overlap, 0) is var open
                    ? open * (1 - ((overlap + (0.5 * (open + 1))) / reach))
                    : 0;
            for (var i = 0; i < count; i++)
            {
                var total = Within(i) + Within(count - 1 - i);
                foreach (var j in found[i])
                {
                    ratios[next++] =
                        total > 0 ? Math.Max(1 - (Math.Abs(i - j) / reach), 0) * Open(i, count) / total : 1;
                }
            }

            drifts[r] = Averaged(ratios, weight);
        }

        var ofNone = LogSpace.Sum(0, LogSpace.Sum(drifts) - Math.Log(drifts.Length)) - Math.Log(2);
        var factors = new double[count + 1];
        for (var cut = 0; cut <= count; cut++)
        {
            var next = 0;
            for (var i = 0; i < count; i++)
            {
                var all = Open(i, count);
                var own = i < cut ? Open(i, cut) : all - Open(i, cut);
                var (alike, unlike) = own == 0 ? (1.0, 1.0) : ((double)all / own, 0);
                foreach (var j in found[i])
                {
                    ratios[next++] = (j < cut) == (i < cut) ? alike : unlike;
                }
            }

            factors[cut] = Averaged(ratios, weight) - ofNone;
        }

        return new Profile((first * table.Cell) + (table.Width / 2), table.Cell, factors);
    }

    // The log likelihood ratio of all the analogues, averaged over θ, from each one's ratio at θ = 1.
    [MethodImpl(Lanes.Hot)]
    private static double Averaged(ReadOnlySpan<double> ratios, double weight)
    {
        var (logs, rest) = (Vector256<double>.Zero, Vector256<double>.One - s_thetas);
        for (var first = 0; first < ratios.Length; first += RatiosALog)
        {
            var product = Vector256<double>.One;
            foreach (var ratio in ratios[first..Math.Min(first + RatiosALog, ratios.Length)])
            {
                product *= rest + (s_thetas * ratio);
            }

            logs += weight * Vector256.Log(product);
        }

        return LogSpace.Sum([logs[0], logs[1], logs[2], logs[3]]) - Math.Log(Vector256<double>.Count);
    }

    // Apart from the cell itself and from each other.
    [MethodImpl(Lanes.Hot)]
    private static int[] Closest(ReadOnlySpan<float> row, int own, int overlap)
    {
        Span<float> left = stackalloc float[row.Length];
        row.CopyTo(left);
        left[Math.Max(own - overlap, 0)..Math.Min(own + overlap + 1, row.Length)].Fill(float.NegativeInfinity);
        List<int> closest = [];
        while (closest.Count < Analogues)
        {
            var best = 0;
            for (var j = 1; j < left.Length; j++)
            {
                best = left[j] > left[best] ? j : best;
            }

            if (float.IsNegativeInfinity(left[best]))
            {
                break;
            }

            closest.Add(best);
            var apart = Math.Max(1, overlap / 2);
            left[Math.Max(best - apart, 0)..Math.Min(best + apart + 1, row.Length)].Fill(float.NegativeInfinity);
        }

        return [.. closest];
    }

    /// <summary>Log factors at even steps from a sample on. A stretch is on the side that holds its middle.</summary>
    private sealed record Profile(int First, int Step, double[] Factors)
    {
        public double At(int sample)
        {
            var place = Math.Clamp((double)(sample - First) / Step, 0, Factors.Length - 1);
            return double.Lerp(Factors[(int)place], Factors[Math.Min((int)place + 1, Factors.Length - 1)], place % 1);
        }
    }
}
