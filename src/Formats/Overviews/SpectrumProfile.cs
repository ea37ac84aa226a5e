using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Overviews;

/// <summary>A series' log PSD in a few bins, averaged over its segments by their lengths. A bin holds its mean power, so a line shows.</summary>
/// <param name="Lowest">Where the logarithmic bins start: at one cycle in the whole series.</param>
/// <param name="Highest">Where both kinds end: at the Nyquist frequency.</param>
/// <param name="Linear">In even bins from frequency zero.</param>
/// <param name="Logarithmic">In bins of even ratio.</param>
internal sealed record SpectrumProfile(double Lowest, double Highest, double[] Linear, double[] Logarithmic)
{
    private const int Bins = 96;

    public static SpectrumProfile Of(SweepResult result)
    {
        var highest = 0.5 * result.Series.Rate;
        var lowest = result.Series.Rate / result.Series.Length;
        return new SpectrumProfile(
            lowest,
            highest,
            Binned(result, edge => highest * edge / Bins),
            Binned(result, edge => lowest * Math.Pow(highest / lowest, (double)edge / Bins))
        );
    }

    private static double[] Binned(SweepResult result, Func<int, double> edge)
    {
        double Level(int bin)
        {
            var weighted = result.Shown.Segments.Select(segment =>
                LogMeanPower(segment, edge(bin), edge(bin + 1)) + Math.Log(segment.End - segment.Start + 1)
            );
            return Inference.Numerics.LogSpace.Sum([.. weighted]) - Math.Log(result.Series.Length);
        }

        return [.. Enumerable.Range(0, Bins).Select(bin => Math.Round(Level(bin), 2))];
    }

    // Each reported frequency stands for those nearer to it than to its neighbours.
    private static double LogMeanPower(SegmentSpectrum segment, double from, double to)
    {
        var frequency = segment.Frequency;
        double Below(int j) => j == 0 ? 0 : 0.5 * (frequency[j - 1] + frequency[j]);
        double Above(int j) => j == frequency.Count - 1 ? double.MaxValue : Below(j + 1);

        List<double> terms = [];
        for (var j = FirstAbove(frequency.Count, Above, from); j < frequency.Count && Below(j) < to; j++)
        {
            terms.Add(segment.LogPsdMean[j] + Math.Log(Math.Min(Above(j), to) - Math.Max(Below(j), from)));
        }

        return Inference.Numerics.LogSpace.Sum([.. terms]) - Math.Log(to - from);
    }

    private static int FirstAbove(int count, Func<int, double> rising, double bound)
    {
        var low = 0;
        var high = count - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (rising(middle) > bound)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }
}
