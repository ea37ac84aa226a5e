using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;

namespace SdeCluster.EndToEnd.Tests;

public sealed class TimeLimitTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    private SweepResult ResultIn(string folder) =>
        Json.Read<SweepResult>(File.ReadAllBytes(_folder[$"{folder}/result.json"]));

    [Fact]
    public void Every_series_gets_an_answer_however_short_the_limit()
    {
        Child.RunSde(
            "run",
            Repository.PathOf("tests/EndToEnd.Tests/Data/m4.csv"),
            "--column",
            "all",
            "--time-limit",
            "0.01s",
            "--out",
            _folder["run"]
        );

        Assert.All("abcd", name => Assert.NotEmpty(ResultIn($"run/{name}").Averaged.Segments));
    }

    [Fact]
    public void A_long_series_is_first_taken_as_one_segment_and_a_resume_finds_its_change()
    {
        var random = new RandomStream(1);
        double[] values = [.. Enumerable.Range(0, 60_000).Select(t => random.Normal() + (t < 8000 ? 0 : 9))];
        var file = _folder.Write("long.txt", string.Join('\n', values));
        var settings = new SweepSettings
        {
            Kernels = [Kernel.Arma],
            Chains = 1,
            Iterations = 60,
        };

        var summary = Child.RunSde(
            "run",
            file,
            "--kernels",
            "arma",
            "--chains",
            "1",
            "--iterations",
            "60",
            "--time-limit",
            "0.01s",
            "--out",
            _folder["run"]
        );

        Assert.True(ResultIn("run").Provisional);
        Assert.Contains("no time to look for changes", ResultIn("run").Warnings[0]);
        Assert.Contains("no change was looked for", summary);

        Child.RunSde("resume", _folder["run"]);

        Assert.Equal(8000, Assert.Single(ResultIn("run").Averaged.ChangePoints).Index);
        Assert.Equal(
            Json.WriteBytes(InMemory.Run(new(values), settings)),
            File.ReadAllBytes(_folder["run/result.json"])
        );
    }
}
