using System.Globalization;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;

namespace SdeCluster.EndToEnd.Tests;

public sealed class MeanRunTests : IDisposable
{
    private static readonly string[] s_quick =
    [
        "--kernels",
        "arma",
        "--bases",
        "10",
        "--iterations",
        "300",
        "--chains",
        "1",
    ];

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_Nile_falls_after_1898()
    {
        using var run = Child
            .Sde(["run", Repository.PathOf("examples/nile.csv"), "--out", _folder["out"], .. s_quick])
            .Succeeds();

        Assert.Matches(@"^2 segments .*\n  Change after sample 28 \(1898\), .* in level by -2\d\d ", run.Output);
        Assert.Contains("The spectrum of segments 1 and 2, which differ only in their mean", run.Output);
        Assert.Single(Directory.GetFiles(_folder["out/figures"], "spectrum-*.svg"));
    }

    [Fact]
    public void A_regressor_that_starts_late_is_lined_up_and_the_stored_mean_serves_a_longer_run()
    {
        var random = new RandomStream(1);
        string Row(int t)
        {
            var heat = 20 + (5 * random.Normal());
            var load = (0.1 * t) + (t < 200 ? 0 : 15) + (t is >= 80 and < 90 ? -30 : 0) + (2 * heat) + random.Normal();
            return string.Create(
                CultureInfo.InvariantCulture,
                $"{new DateOnly(2024, 1, 1).AddDays(t):O},{load},{(t < 3 ? null : heat)}"
            );
        }

        File.WriteAllLines(_folder["load.csv"], ["day,load,=heat", .. Enumerable.Range(0, 300).Select(Row)]);

        using var run = Child
            .Sde(["run", _folder["load.csv"], "--regressor", "=heat", "--out", _folder["out"], .. s_quick])
            .Succeeds();
        var first = Json.Read<SweepResult>(File.ReadAllBytes(_folder["out/result.json"]));
        using var longer = Child.Sde(["resume", _folder["out"], "--iterations", "400"]).Succeeds();

        Assert.Matches(@"Each unit of =heat adds (1\.9|2\.0)", run.Output);
        Assert.Contains("Event in samples 81 (2024-03-21) to 90 (2024-03-30), of size -30", run.Output);
        Assert.Matches(@"slope 0\.(09|10)\d* a day", run.Output);
        Assert.Equal(3, first.Series.MissingValues);
        Assert.StartsWith("'=heat,", File.ReadAllLines(_folder["out/regressors.csv"])[1]);
        Assert.StartsWith("81,90,2024-03-21,2024-03-30,", File.ReadAllLines(_folder["out/events.csv"])[1]);
        Assert.Equal(301, File.ReadAllLines(_folder["out/components.csv"]).Length);
        Assert.Contains("event", File.ReadAllText(_folder["out/figures/series.svg"]));
        Assert.Equal(4, Directory.GetFiles(_folder["out/figures"], "components-*.svg").Length);
        var second = Json.Read<SweepResult>(File.ReadAllBytes(_folder["out/result.json"]));
        Assert.Equal(
            Json.Write(
                new
                {
                    first.Mean,
                    first.Events,
                    first.Shown.ChangePoints,
                }
            ),
            Json.Write(
                new
                {
                    second.Mean,
                    second.Events,
                    second.Shown.ChangePoints,
                }
            )
        );
    }
}
