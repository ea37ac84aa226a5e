using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Formats.Figures;

/// <summary>Periodograms of overlapping frames, each less its straight line and under Hann's window. A long series has several averaged in each row.</summary>
/// <param name="Index">The middle sample of each row, counted from 1.</param>
/// <param name="Frequency">Evenly spaced from zero, where the next one's value stands in.</param>
/// <param name="LogPsd">By row.</param>
internal sealed record Spectrogram(int[] Index, double[] Frequency, double[][] LogPsd)
{
    private const int MostRows = 100;
    private const int MostFramesARow = 16;
    private const int FewestSamples = 64;

    // The lowest values are raised, so that chance troughs and gaps do not take up the colours.
    private const double ShareRaised = 0.1;
    private const double Depth = 25;

    /// <summary>Null if the series is too short.</summary>
    public static Spectrogram? Of(TimeSeries series, bool isOneSided)
    {
        var n = series.Values.Count;
        if (n < FewestSamples)
        {
            return null;
        }

        var width = Math.Min(1 << int.Log2((int)(3 * Math.Sqrt(n))), 256);
        var rows = Math.Min(MostRows, (4 * (n - width) / width) + 1);
        var frames = Math.Clamp(2 * n / width / rows, 1, MostFramesARow);
        int Start(int frame) => (int)((long)frame * (n - width) / ((rows * frames) - 1));
        var largest = series.Values.Where(double.IsFinite).Max(Math.Abs);
        var offset = (2 * Math.Log(largest)) + Math.Log((isOneSided ? 2 : 1) / series.Rate);
        double[] Row(int row)
        {
            var power = new double[(width / 2) + 1];
            foreach (var start in Enumerable.Range(row * frames, frames).Select(Start))
            {
                double[] samples = [.. Enumerable.Range(start, width).Select(t => series.Values[t] / largest)];
                var line = samples.Count(double.IsFinite) > 2 ? LeastSquares.Line(samples) : samples;
                Blas.AddMultiple(
                    Periodogram.Of(
                        [.. samples.Zip(line, (sample, level) => double.IsNaN(sample) ? 0 : sample - level)],
                        taper: 0.5
                    ),
                    1.0 / frames,
                    power.AsSpan(1)
                );
            }

            power[0] = power[1];
            return Array.ConvertAll(power, value => Math.Log(value + 1e-300) + offset);
        }

        double[][] logs = [.. Enumerable.Range(0, rows).Select(Row)];
        var floor = Math.Max(
            logs.Max(row => row.Max()) - Depth,
            Quantiles.Of([.. logs.SelectMany(row => row)], ShareRaised)
        );
        return new(
            [
                .. Enumerable
                    .Range(0, rows)
                    .Select(row => ((Start(row * frames) + Start(((row + 1) * frames) - 1) + width) / 2) + 1),
            ],
            [.. Enumerable.Range(0, (width / 2) + 1).Select(j => series.Rate * j / width)],
            Array.ConvertAll(logs, row => Array.ConvertAll(row, log => Math.Round(Math.Max(log, floor), 2)))
        );
    }
}
