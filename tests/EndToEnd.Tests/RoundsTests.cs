using SdeCluster.Inference.Results;

namespace SdeCluster.EndToEnd.Tests;

/// <summary>A default run, which is in rounds, against the bare library's answer.</summary>
public sealed class RoundsTests : IDisposable
{
    private const int MaxIterations = 1024;

    private static readonly Lazy<byte[]> s_unbroken = new(() =>
        Json.WriteBytes(
            InMemory.Run(new(Repository.ReferenceSeries("regimes-190")), new() { MaxIterations = MaxIterations })
        )
    );

    private readonly TemporaryFolder _folder = new();

    private string[] Run => ["run", Repository.Reference("regimes-190.txt"), "--out", _folder["run"]];

    private string[] Limited => [.. Run, "--max-iterations", $"{MaxIterations}"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Kills_in_the_first_and_in_later_rounds_change_no_byte()
    {
        // The first look has a chain for each of 62 models, and later rounds add others.
        foreach (var (i, chains) in Enumerable.Index([20, 63, 65]))
        {
            using var run = Child.Sde([.. i == 0 ? Limited : ["resume", _folder["run"]], "--threads", "1"]);
            const string Query = "SELECT count(*) FROM snapshot WHERE persistence_id LIKE 'chain-%'";
            Child.Until(() => StoredRows.Number(_folder["run/sde.db"], Query) >= chains, () => run.Errors);
            run.Kill();
        }

        Child.RunSde("resume", _folder["run"], "--threads", "2");

        Assert.Equal(s_unbroken.Value, File.ReadAllBytes(_folder["run/result.json"]));
    }

    [Fact]
    public void A_waveforms_stored_cycles_give_the_librarys_bytes_after_a_kill_and_a_lost_checkpoint()
    {
        var series = RepeatingWaveform.Values();
        File.WriteAllLines(_folder["wave.txt"], series.Select(value => value.ToString("R")));
        using (var run = Child.Sde("run", _folder["wave.txt"], "--out", _folder["run"], "--threads", "1"))
        {
            const string Query = "SELECT count(*) FROM snapshot WHERE persistence_id LIKE 'chain-%1'";
            Child.Until(() => StoredRows.Number(_folder["run/sde.db"], Query) > 0, () => run.Errors);
            run.Kill();
        }

        StoredRows.Change(_folder["run/sde.db"], "DELETE FROM snapshot WHERE persistence_id LIKE 'chain-%1'");
        Child.RunSde("resume", _folder["run"], "--threads", "2");

        Assert.Equal(Json.WriteBytes(InMemory.Run(new(series))), File.ReadAllBytes(_folder["run/result.json"]));
    }

    [Fact]
    public void A_time_limit_gives_a_marked_answer_that_resumes_to_the_unbroken_one()
    {
        var summary = Child.RunSde([.. Limited, "--threads", "1", "--time-limit", "0.01s"]);

        var sofar = Json.Read<SweepResult>(File.ReadAllBytes(_folder["run/result.json"]));
        Assert.True(sofar.Provisional);
        Assert.Contains("best answer so far", summary);
        Assert.Contains("sde resume", sofar.Warnings[0]);

        Child.RunSde("resume", _folder["run"]);

        Assert.Equal(s_unbroken.Value, File.ReadAllBytes(_folder["run/result.json"]));
    }

    [Theory]
    [InlineData("--time-limit soon", "as in 10m")]
    [InlineData("--time-limit 0", "above 0")]
    [InlineData("--max-iterations 100", "must be from 256")]
    [InlineData("--max-iterations 1000 --burn-in 50", "Leave one of them out")]
    public void A_bad_limit_is_refused_with_a_remedy(string options, string remedy)
    {
        using var run = Child.Sde([.. Run, .. options.Split(' ')]);

        Assert.Equal(2, run.Wait());
        Assert.Contains(remedy, run.Errors);
    }
}
