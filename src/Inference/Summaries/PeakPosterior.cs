using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Measures a peak in every draw: where the curve is highest between the peak's troughs, and how high.</summary>
internal static class PeakPosterior
{
    /// <param name="analysis">For the user's units.</param>
    /// <param name="curves">The segment's draws.</param>
    /// <param name="summit">The peak, on the Fourier frequencies of the segment.</param>
    /// <param name="n">The segment's length.</param>
    public static Peak Describe(Analysis analysis, IReadOnlyList<CurveDraw> curves, Summit summit, int n)
    {
        double from = (double)summit.Left / n;
        double to = summit.Right == n / 2 ? 0.5 : (double)summit.Right / n;
        var intervals = Math.Max(32, (int)((to - from) * CurveBand.Resolution(curves)));
        double[] grid =
        [
            .. Enumerable.Range(0, intervals + 1).Select(i => double.Lerp(from, to, (double)i / intervals)),
        ];
        double[] mean = new double[grid.Length];
        double[] places = new double[curves.Count];
        double[] heights = new double[curves.Count];
        int centre = (int)Math.Round((((double)summit.Index / n) - from) / (to - from) * intervals);
        int standing = 0;
        CurveBand.Visit(curves, grid, (d, curve) =>
        {
            (places[d], heights[d]) = Top(curve, grid, mean, 1.0 / curves.Count);
            standing +=
                (summit.Left == summit.Index || curve[centre] > curve[0])
                && (summit.Right == summit.Index || curve[centre] > curve[^1])
                    ? 1
                    : 0;
        });

        var (place, height) = Top(mean, grid, new double[grid.Length], 0);
        var frequencies = Quantiles.Band(places);
        var levels = Quantiles.Band(heights);
        var offset = analysis.LogPsdOffset(place);
        double InUserUnits(double frequency) => Math.Round(frequency, 9) * analysis.Series.Rate;
        return new()
        {
            Frequency = InUserUnits(place),
            Period = InUserUnits(place) > 0 ? 1 / InUserUnits(place) : null,
            LogPsd = Math.Round(height + offset, 5),
            FrequencyLower = InUserUnits(frequencies.Lower),
            FrequencyUpper = InUserUnits(frequencies.Upper),
            LogPsdLower = Math.Round(levels.Lower + offset, 5),
            LogPsdUpper = Math.Round(levels.Upper + offset, 5),
            Probability = Math.Round((double)standing / curves.Count, 4),
        };
    }

    // The vertex of the parabola through the highest point and its neighbours. The curve is also added to a running mean.
    [MethodImpl(Lanes.Hot)]
    private static (double Place, double Height) Top(
        ReadOnlySpan<double> curve,
        double[] grid,
        double[] mean,
        double share
    )
    {
        var top = 0;
        for (var i = 0; i < curve.Length; i++)
        {
            mean[i] += share * curve[i];
            top = curve[i] > curve[top] ? i : top;
        }

        if (top == 0 || top == curve.Length - 1)
        {
            return (grid[top], curve[top]);
        }

        double slope = 0.5 * (curve[top + 1] - curve[top - 1]);
        double shift = slope / ((2 * curve[top]) - curve[top - 1] - curve[top + 1]);
        return (grid[top] + (shift * (grid[1] - grid[0])), curve[top] + (0.5 * slope * shift));
    }
}
