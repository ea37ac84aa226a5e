using SdeCluster.EndToEnd.Tests.Cluster;
using SdeCluster.Formats.Studies;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;

namespace SdeCluster.EndToEnd.Tests;

public sealed class StudyTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_study_gives_the_same_tables_on_a_server_and_after_a_kill_and_an_extension()
    {
        string[] study = ["study", Repository.PathOf("examples/study.toml"), "--replicates", "3", "--burn-in", "100"];
        using var server = new SqliteServer();
        var printed = server.Sde([.. study, "--iterations", "600", "--out", _folder["remote"]]);
        using (var killed = Child.Sde([.. study, "--iterations", "300", "--out", _folder["local"]]).Says("Sampling"))
        {
            killed.Kill();
        }

        Child.RunSde("resume", _folder["local"]);
        Child.RunSde("resume", _folder["local"], "--iterations", "600");

        Assert.All(StudyFiles.All.Where(name => name != "report.html"), name =>
            Assert.Equal(File.ReadAllText(_folder[$"remote/{name}"]), File.ReadAllText(_folder[$"local/{name}"]))
        );
        Assert.StartsWith(File.ReadAllText(_folder["local/tables.md"]), printed);
        var tables = Json.Read<StudyResult>(File.ReadAllText(_folder["local/study.json"])).Tables;
        var (resonance, change) = (
            tables[0].Rows.ToDictionary(row => row.Method),
            tables[^1].Rows.ToDictionary(row => row.Method)
        );
        Assert.InRange(
            resonance["spline optimal, whittle"].Measures[Metric.Rmse].Mean,
            0.1,
            resonance["multitaper"].Measures[Metric.Rmse].Mean
        );
        Assert.True(resonance["matern32"].Measures[Metric.Rmse].StandardError > 0);
        Assert.InRange(change["spline optimal, whittle"].MedianCutError.Value, 0, 20);
    }

    [Fact]
    public void A_simulated_series_is_fitted_and_scored_and_its_true_spectrum_scores_zero()
    {
        string[] process = ["--ar", "-0.6,-0.8", "--length", "600"];
        Dictionary<Metric, double> Score(params string[] arguments) =>
            Json.Read<Dictionary<Metric, double>>(Child.RunSde(["metrics", .. arguments, "--json"]));

        Child.RunSde(["simulate", .. process, "--out", _folder["x.txt"], "--spectrum", _folder["truth.csv"]]);
        Child.RunSde("run", _folder["x.txt"], "--bases", "20", "--max-segments", "1", "--out", _folder["fit"]);

        Assert.Equal(File.ReadAllText(_folder["x.txt"]), Child.RunSde(["simulate", .. process]));
        Assert.Equal(0, Score([_folder["truth.csv"], .. process])[Metric.Rmse], 1e-12);
        Assert.InRange(Score([_folder["fit"], .. process])[Metric.Rmse], 0.05, 0.35);
        Assert.Equal(
            Score([_folder["fit"], .. process])[Metric.Mae],
            Score(_folder["fit"], "--truth", _folder["truth.csv"])[Metric.Mae],
            1e-9
        );
        using var explosive = Child.Sde("simulate", "--ar", "1.1", "--length", "10");
        Assert.Equal(2, explosive.Wait());
    }
}
