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
    public void A_study_of_ARMA_with_lines_scores_their_average_drops_the_draws_and_can_be_extended()
    {
        var file = _folder.Write(
            "hum.toml",
            """
            replicates = 3
            baselines = ["spec.ar"]
            model = { kernels = ["spline", "arma"], lines = "auto", bases = [8], max_segments = 1, likelihood = "both" }
            process = [{ lengths = [200], ar = [0.6], ma = [0.4], lines = [{ frequency = 0.213, amplitude = 3 }] }]
            """
        );
        using var server = new SqliteServer();
        server.Sde("study", file, "--burn-in", "100", "--iterations", "300", "--out", _folder["whole"]);
        const string ModelsWithDraws =
            "SELECT count(*) FROM snapshot WHERE persistence_id LIKE 'model-%' AND length(snapshot) > 1000";

        // The first replicate keeps those of its two kernels under two likelihoods.
        Child.Until(() => StoredRows.Number(server.Database, ModelsWithDraws) == 4);
        Child.RunSde("study", file, "--burn-in", "100", "--iterations", "200", "--out", _folder["extended"]);
        Child.RunSde("resume", _folder["extended"], "--iterations", "300");

        var json = File.ReadAllText(_folder["whole/study.json"]);
        Assert.Equal(json, File.ReadAllText(_folder["extended/study.json"]));
        var study = Json.Read<StudyResult>(json);
        var rows = Assert.Single(study.Tables).Rows.ToDictionary(row => row.Method, row => row.Measures);
        Assert.Superset(
            new HashSet<string> { "averaged, whittle", "arma, exact", "spline M = 8, exact", "spec.ar" },
            rows.Keys.ToHashSet()
        );
        Assert.Equal(3, rows["averaged, exact"][Metric.Rmse].Count);
        Assert.InRange(rows["averaged, exact"][Metric.Rmse].Mean, 0.03, 0.4);
        Assert.Equal(1, rows["averaged, exact"][Metric.LinesFound].Mean);
        Assert.InRange(rows["averaged, exact"][Metric.LineFrequencyError].Mean, 0.1, 3);
    }

    [Fact]
    public void A_simulated_series_is_fitted_and_scored_and_its_true_spectrum_scores_zero()
    {
        string[] process = ["--ar", "-0.6,-0.8", "--length", "600"];
        Dictionary<Metric, double> Score(params string[] arguments) =>
            Json.Read<Dictionary<Metric, double>>(Child.RunSde(["metrics", .. arguments, "--json"]));

        Child.RunSde(["simulate", .. process, "--out", _folder["x.txt"], "--spectrum", _folder["truth.csv"]]);
        Child.RunSde(
            "run",
            _folder["x.txt"],
            "--preset",
            "paper",
            "--bases",
            "20",
            "--max-segments",
            "1",
            "--out",
            _folder["fit"]
        );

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
