using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Studies;
using Xunit.Abstractions;

namespace SdeCluster.Formats.Tests.Reading;

public class PreparingTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(1, new[] { 0.9, -0.9, 0.9, -0.9 })]
    [InlineData(2, new[] { 0.9, -0.9, 0.9, -0.9 })]
    [InlineData(1, new[] { 2.7607, -3.8106, 2.6535, -0.9238 })]
    [InlineData(2, new[] { 2.7607, -3.8106, 2.6535, -0.9238 })]
    public void Filling_a_twentieth_of_an_AR4_leaves_its_spectrum(int seed, double[] coefficients)
    {
        var process = new Autoregression(coefficients);
        var complete = process.Simulate(1000, new RandomStream(seed));
        double Rmse(double[] values)
        {
            var segment = Sweep
                .Run(
                    new(values),
                    new()
                    {
                        Bases = [30],
                        MaxSegments = 1,
                        Chains = 1,
                        Iterations = 600,
                    }
                )
                .Optimal.Segments[0];
            return Math.Sqrt(
                segment
                    .Frequency.Zip(segment.LogPsdMean, (frequency, logPsd) =>
                        Math.Pow(logPsd - process.LogPsd(frequency), 2)
                    )
                    .Average()
            );
        }

        var (before, after) = (Rmse(complete), Rmse(GapFilling.Fill(WithGaps(complete, seed))));
        output.WriteLine($"RMSE {before:F3} complete, {after:F3} filled");
        Assert.InRange(after - before, -0.1, 0.1);
    }

    [Fact]
    public void Filling_follows_a_trend_and_repeats_exactly()
    {
        var random = new RandomStream(3);
        double[] complete =
        [
            .. Enumerable
                .Range(0, 600)
                .Select(t => 300 + (0.001 * t * t) + (3 * Math.Sin(t * Math.PI / 6)) + (0.2 * random.Normal())),
        ];
        var filled = GapFilling.Fill(WithGaps(complete, 3));
        Assert.InRange(filled.Zip(complete, (a, b) => Math.Abs(a - b)).Max(), 0.1, 1.5);
        Assert.Equal(filled, GapFilling.Fill(WithGaps(complete, 3)));
    }

    [Theory]
    [InlineData("NA", "1 missing value")]
    [InlineData("", "Blank lines")]
    [InlineData("?0.2", "\"?0.2\" as missing")]
    public void A_gap_stays_missing_and_is_reported(string cell, string note)
    {
        var reading = SampleFile.Read($"4\n1\n{cell}\n7\n2\n5\n");
        Assert.Equal((6, 1), (reading.Series.Values.Count, reading.Inside));
        Assert.Equal([4, 1, double.NaN, 7, 2, 5], reading.Series.Values);
        Assert.Contains(note, reading.ShownNotes()[0]);
    }

    [Fact]
    public void Decimation_keeps_a_slow_wave_and_removes_one_that_would_alias()
    {
        var text = string.Join(
            '\n',
            Enumerable.Range(0, 2000).Select(t => Math.Sin(2 * Math.PI * 0.1 * t) + Math.Sin(2 * Math.PI * 0.14 * t))
        );
        var series = SampleFile.Read(text, new() { Rate = 100, Decimate = 4 }).Series;
        Assert.Equal((500, 25), (series.Values.Count, series.Rate));
        Assert.All(Enumerable.Range(32, 436), i =>
            Assert.Equal(Math.Sin(2 * Math.PI * 0.4 * i), series.Values[i], 1e-3)
        );
    }

    [Theory]
    [InlineData("2019-11|2019-12|2020-01|2020-02|2020-03", "2", "4")]
    [InlineData("2019-11-01|2019-12-01|2020-01-01|2020-02-01|2020-03-01", "2019-12", "2020-02")]
    [InlineData("1700|1701|1702|1703|1704", "1701", "1703")]
    [InlineData("0|0.5|1|1.5|2", "0.5", "1.5s")]
    public void A_stretch_is_given_by_samples_or_times(string times, string from, string to)
    {
        var text = "time,y\n" + string.Concat(times.Split('|').Zip("51827", (time, value) => $"{time},{value}\n"));
        Assert.Equal([1, 8, 2], SampleFile.Read(text, new() { From = from, To = to }).Series.Values);
    }

    private static double[] WithGaps(double[] values, int seed)
    {
        int[] inside = [.. Enumerable.Range(1, values.Length - 2)];
        new Random(seed).Shuffle(inside);
        var gaps = inside[..(values.Length / 20)];
        return [.. values.Select((value, t) => gaps.Contains(t) ? double.NaN : value)];
    }
}
