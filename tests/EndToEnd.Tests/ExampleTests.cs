using System.Globalization;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.EndToEnd.Tests;

public sealed class ExampleTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Sunspots_have_one_segment_and_a_cycle_near_eleven_years()
    {
        var (summary, result) = RunWithDefaults("sunspots", "sqrt");

        Assert.InRange(Assert.Single(result.Optimal.Segments).Peaks[0].Period.Value, 10.3, 11.5);
        Assert.Matches(@"Peak at period 1[01]\.\d+ years", summary);
        Assert.Equal(
            result.Models.Select(model => $"{Names.Of(model.Kernel)},{model.Bases},{model.LogEvidence}"),
            Rows("evidence.csv").Select(row => string.Join(',', row[..3]))
        );
        Assert.Equal(
            result.Optimal.Segments[0].LogPsdMean.Select(value => $"{value}"),
            Rows("spectra.csv").Where(row => row[0] == "optimal").Select(row => row[6])
        );
        Assert.InRange(new FileInfo(_folder["sde.db"]).Length, 1, 5_000_000);
        Assert.Contains("--transform sqrt", File.ReadAllText(_folder["run.json"]));
    }

    /// <summary>The Python package's tests hold its result for this series against the command's too.</summary>
    [Fact]
    public async Task The_library_gives_the_commands_numbers_and_draws_and_show_prints_its_words()
    {
        var file = Repository.PathOf("examples/sunspots.csv");
        var rows = File.ReadLines(file).Skip(1).Select(line => line.Split(',')).ToList();
        var series = new TimeSeries([.. rows.Select(row => double.Parse(row[1], CultureInfo.InvariantCulture))])
        {
            TimeUnit = "year",
            Times = [.. rows.Select(row => row[0])],
        };
        var printed = Child.RunSde("run", file, "--transform", "sqrt", "--draws", "--out", _folder.Path);

        var posterior = await Sweep.SampleAsync(series, new() { Transforms = [Transform.Sqrt] });

        Assert.Equal(File.ReadAllBytes(_folder["result.json"]), Json.WriteBytes(posterior.Summary));
        var written = File.ReadLines(_folder["draws/sde-chain-2.csv"])
            .Where(line => line[0] != '#')
            .Select(line => line.Split(','))
            .ToList();
        var column = Array.IndexOf(written[0], "ar.1.1");
        Assert.Equal(
            posterior.DrawsOf()["ar.1.1"][1],
            written.Skip(1).Select(row => double.Parse(row[column], CultureInfo.InvariantCulture))
        );
        Assert.StartsWith(Child.RunSde("show", _folder.Path) + "Results are in", printed);
    }

    [Fact]
    public void Airline_passengers_have_one_segment_and_five_seasonal_peaks()
    {
        var peaks = Assert.Single(RunWithDefaults("airline", "root4,diff").Result.Optimal.Segments).Peaks;

        Assert.All(Enumerable.Range(1, 5), cycles =>
            Assert.Contains(peaks, peak => Math.Abs(peak.Frequency - cycles) < 0.1)
        );
    }

    private IEnumerable<string[]> Rows(string table) =>
        File.ReadLines(_folder[table]).Skip(1).Select(line => line.Split(','));

    private (string Summary, SweepResult Result) RunWithDefaults(string example, string transforms)
    {
        using var run = Child
            .Sde("run", Repository.PathOf($"examples/{example}.csv"), "--transform", transforms, "--out", _folder.Path)
            .Succeeds();
        var result = Json.Read<SweepResult>(File.ReadAllBytes(_folder["result.json"]));
        var selected = result.Models.Single(model => model.IsOf(result.Optimal));

        Assert.True(selected is { Rhat: < 1.01, EssBulk: >= 400, EssTail: >= 400 }, $"{selected}");
        Assert.All(run.Errors.TrimEnd().Split('\n'), line => Assert.Matches("^(Read|Sampling:|Warning:) ", line));
        return (run.Output, result);
    }
}
