using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Measures a peak in every draw: where the curve is highest between the peak's troughs, and how high.</summary>
internal static class PeakPosterior
{
    /// <param name="problem">For the user's units.</param>
    /// <param name="curves">The segment's draws.</param>
    /// <param name="summit">The peak, on the Fourier frequencies of the segment.</param>
    /// <param name="n">The segment's length.</param>
    public static Peak Describe(Problem problem, IReadOnlyList<CurveDraw> curves, Summit summit, int n)
    {
        double from = (double)summit.Left / n;
        double to = summit.Right == n / 2 ? 0.5 : (double)summit.Right / n;
        var intervals = Math.Max(32, (int)((to - from) * CurveBand.Resolution(curves)));
        var isEven = !curves.Any(curve => curve.IsRational);
        var grid = isEven
            ? [.. Enumerable.Range(0, intervals + 1).Select(i => double.Lerp(from, to, (double)i / intervals))]
            : CurveGrid.Between(curves, from, to, n);
        double[] mean = new double[grid.Length];
        double[] places = new double[curves.Count];
        double[] heights = new double[curves.Count];
        var summitFrequency = (double)summit.Index / n;
        int centre = isEven
            ? (int)Math.Round((summitFrequency - from) / (to - from) * intervals)
            : Enumerable.Range(0, grid.Length).MinBy(i => Math.Abs(grid[i] - summitFrequency));
        int standing = 0;
        CurveBand.Visit(curves, grid, (d, curve) =>
        {
            (places[d], heights[d]) = ParabolicPeak.Of(curve, grid, ParabolicPeak.Highest(curve));
            Blas.AddMultiple(curve, 1.0 / curves.Count, mean);
            standing +=
                (summit.Left == summit.Index || curve[centre] > curve[0])
                && (summit.Right == summit.Index || curve[centre] > curve[^1])
                    ? 1
                    : 0;
        });

        var (place, height) = ParabolicPeak.Of(mean, grid, ParabolicPeak.Highest(mean));
        var frequencies = Quantiles.Band(places);
        var levels = Quantiles.Band(heights);
        var offset = problem.LogPsdOffset(place);
        double InUserUnits(double frequency) => Math.Round(frequency, 9) * problem.Series.Rate;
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
}
