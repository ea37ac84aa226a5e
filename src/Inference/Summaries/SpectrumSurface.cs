using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// The spectrum at each of a grid of times, over all partitions: each draw gives the segment that holds that time.
/// A line's power is spread over the width of the nearest column.
/// </summary>
internal static class SpectrumSurface
{
    private const int Intervals = 128;
    private const int MostDraws = 1000;

    public static TimeVaryingSpectrum Of(Problem problem, PooledDraws pooled, double[] gains)
    {
        int length = problem.Partitions.Length;
        int times =
            problem.Partitions.MaxSegments == 1 && !(problem.Mean?.Growth > 0)
                ? 1
                : Math.Min(length, problem.Settings.TimeSteps);
        int count = Math.Min(pooled.Draws.Count, MostDraws);
        int[] samples = [.. Enumerable.Range(0, times).Select(i => (int)((i + 0.5) * length / times))];
        var draws = Enumerable
            .Range(0, count)
            .Select(i => pooled.Draws[(int)((long)i * pooled.Draws.Count / count)])
            .ToList();
        var frequencies = CurveBand.FourierFrequencies(2 * Intervals);
        double[] InUserUnits(double[] values) =>
            [.. values.Select((value, j) => Math.Round(value + problem.LogPsdOffset(frequencies[j]), 3))];

        // Away from the cuts, most times have the same segment of every draw as the time before.
        var rows = new List<(double[] Mean, double[] Lower, double[] Upper)>();
        CurveDraw[] previous = [];
        foreach (var sample in samples)
        {
            CurveDraw[] curves =
            [
                .. draws.Select(entry => new CurveDraw(entry.Model, entry.Draw, entry.Draw.SegmentAt(sample))),
            ];
            var band = curves.Select(curve => curve.Segment).SequenceEqual(previous.Select(curve => curve.Segment))
                ? null
                : LineDensities.Of(problem, curves, 2 * Intervals).OnTopOf(CurveBand.Of(curves, frequencies), curves);
            rows.Add(
                band is null ? rows[^1] : (InUserUnits(band.Mean), InUserUnits(band.Lower), InUserUnits(band.Upper))
            );
            previous = curves;
        }

        double[][] WithGains(IEnumerable<double[]> logs) =>
            [
                .. logs.Zip(samples, (row, t) =>
                    gains[t] == 1 ? row : Array.ConvertAll(row, log => Math.Round(log + (2 * Math.Log(gains[t])), 3))
                ),
            ];
        return new()
        {
            Index = [.. samples.Select(sample => sample + 1)],
            Time = problem.Series.Times is { } labels ? [.. samples.Select(sample => labels[sample])] : null,
            Frequency = [.. frequencies.Select(frequency => frequency * problem.Series.Rate)],
            LogPsdMean = WithGains(rows.Select(row => row.Mean)),
            Lower = WithGains(rows.Select(row => row.Lower)),
            Upper = WithGains(rows.Select(row => row.Upper)),
        };
    }
}
