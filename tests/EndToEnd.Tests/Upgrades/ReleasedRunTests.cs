namespace SdeCluster.EndToEnd.Tests.Upgrades;

/// <summary>Resumes the folders that the release wrote.</summary>
public sealed class ReleasedRunTests
{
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
}
