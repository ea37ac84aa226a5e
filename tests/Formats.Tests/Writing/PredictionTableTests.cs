using System.Globalization;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Tests.Writing;

public sealed class PredictionTableTests : IDisposable
{
    private const int Length = 60;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("year", 12)]
    [InlineData("weekday", 1)]
    [InlineData("hour", 4)]
    [InlineData("second", 8)]
    public void Times_go_on_as_they_went(string unit, double rate)
    {
        string Label(int t) =>
            unit switch
            {
                "year" => $"{new DateOnly(2020, 2, 1).AddMonths(t).AddDays(-1):O}",
                "weekday" => $"{new DateOnly(2024, 1, 1).AddDays((7 * (t / 5)) + (t % 5)):O}",
                "hour" => $"{new DateTime(2024, 2, 28, 9, 0, 0).AddMinutes(15 * t):s}",
                _ => (t / rate).ToString(CultureInfo.InvariantCulture),
            };
        var random = new RandomStream(1);
        var series = new TimeSeries(
            [.. Enumerable.Range(0, Length).Select(t => t == 9 ? double.NaN : random.Normal())],
            rate
        )
        {
            TimeUnit = unit,
            Times = [.. Enumerable.Range(0, Length).Select(Label)],
        };
        var result = Sweep.Run(
            series,
            new SweepSettings
            {
                Kernels = [Kernel.Arma],
                Bases = [4],
                Chains = 1,
                Iterations = 200,
            }
        );
        ResultFiles.Write(_folder["out"], series, result, Inference.Results.Json.WriteBytes(result));

        var rows = PredictionTable.Of(_folder["out"], result, gaps: true, ahead: 7).Rows.ToList();

        Assert.Equal(Enumerable.Range(Length, 7).Prepend(9).Select(Label), rows.Select(row => row[1]));
        Assert.Equal(Prediction.Ahead(series, result, 7)[^1].Upper, (double)rows[^1][^1], 1e-9);
        File.Delete(_folder["out/components.csv"]);
        Assert.Throws<InvalidInputException>(() => PredictionTable.Of(_folder["out"], result, gaps: true, ahead: 1));
    }
}
