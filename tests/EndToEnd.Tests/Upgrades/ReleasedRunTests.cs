namespace SdeCluster.EndToEnd.Tests.Upgrades;

/// <summary>Resumes the folders that the release wrote.</summary>
public sealed class ReleasedRunTests
{
    private const int OtherSampler = 99;

    [Theory]
    [InlineData("finished", "result.json")]
    [InlineData("study", "study.json")]
    public void Stored_results_come_back_with_the_same_values(string fixture, string result)
    {
        using var run = Release.Unpack(fixture);
        var json = File.ReadAllText(run[result]);
        var tables = Directory
            .GetFiles(run.Path, "*.csv", SearchOption.AllDirectories)
            .ToDictionary(path => path, File.ReadAllText);
        tables.Keys.Append(run[result]).ToList().ForEach(File.Delete);

        Child.RunSde("resume", run.Path, "--draws");

        SameValues.InJson(json, File.ReadAllText(run[result]));
        Assert.Equal(3, StoredRows.Number(run["sde.db"], "PRAGMA user_version"));
        Assert.NotEmpty(tables);
        Assert.All(tables, table => SameValues.InCsv(table.Value, File.ReadAllText(table.Key)));
    }

    [Fact]
    public void An_interrupted_run_continues_from_its_checkpoints_to_the_values_of_the_release()
    {
        // A chain that started again would reach the same result. Its tally of moves, which no draw depends on, tells
        // the two apart: only a chain that continued carries this mark on.
        const long Mark = 1_000_000_000_000;
        using var run = Release.Unpack("interrupted");
        var checkpoints = new StoredCheckpoints(run["sde.db"]);
        var before = checkpoints.Read();
        foreach (var (id, checkpoint) in before)
        {
            checkpoint.Moves[0] += Mark;
            checkpoints.Write(id, checkpoint);
        }

        Child.RunSde("resume", run.Path);

        var after = checkpoints.Read();
        Assert.Equal(2, before.Values.Count(checkpoint => checkpoint.Iteration < 40_000));
        Assert.Equal(6, after.Values.Count(checkpoint => checkpoint.Iteration == 40_000));
        Assert.Equal(before.Keys.Order(), after.Keys.Where(id => after[id].Moves[0] > Mark).Order());
        SameValues.WithinMonteCarloError(
            File.ReadAllText(run["expected.json"]),
            File.ReadAllText(run["result.json"]),
            finishedModel: 2
        );
    }

    [Fact]
    public void Only_unfinished_chains_of_another_sampler_start_again_and_the_user_is_told()
    {
        using var run = Release.Unpack("interrupted");
        var checkpoints = MarkAsAnotherSamplers(run);

        using var resume = Child.Sde("resume", run.Path).Succeeds();

        var result = File.ReadAllText(run["result.json"]);
        Assert.Equal(2, resume.Errors.Split('\n').Count(line => line.Contains("starts again")));
        Assert.Contains("M = 8, chain 1 starts again", resume.Errors);
        Assert.DoesNotContain("starts again", result);
        Assert.Equal(2, checkpoints.Read().Values.Count(checkpoint => checkpoint.SamplerVersion == OtherSampler));
        SameValues.WithinMonteCarloError(File.ReadAllText(run["expected.json"]), result, finishedModel: 2);
    }

    [Fact]
    public void Finished_chains_of_another_sampler_start_again_when_they_are_extended()
    {
        using var run = Release.Unpack("finished");
        var checkpoints = MarkAsAnotherSamplers(run);

        using var resume = Child.Sde("resume", run.Path, "--iterations", "500").Succeeds();

        Assert.Equal(4, resume.Errors.Split('\n').Count(line => line.Contains("starts again")));
        Assert.All(checkpoints.Read().Values, checkpoint =>
        {
            Assert.Equal(500, checkpoint.Iteration);
            Assert.InRange(checkpoint.SamplerVersion, 1, OtherSampler - 1);
        });
    }

    // No sampler could continue these, so a chain that tried would fail.
    private static StoredCheckpoints MarkAsAnotherSamplers(TemporaryFolder run)
    {
        var checkpoints = new StoredCheckpoints(run["sde.db"]);
        foreach (var (id, checkpoint) in checkpoints.Read())
        {
            checkpoint.SamplerVersion = OtherSampler;
            checkpoint.Parameters.Clear();
            checkpoint.Tuning.Clear();
            checkpoints.Write(id, checkpoint);
        }

        return checkpoints;
    }
}
