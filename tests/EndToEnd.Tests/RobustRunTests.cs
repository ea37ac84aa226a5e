using System.Globalization;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;

namespace SdeCluster.EndToEnd.Tests;

public sealed class RobustRunTests : IDisposable
{
    private static readonly string[] s_quick =
    [
        "--preset",
        "paper",
        "--bases",
        "6",
        "--changes",
        "auto",
        "--iterations",
        "200",
        "--chains",
        "2",
    ];

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_robust_run_says_why_marks_its_outlier_and_equals_the_library_s()
    {
        var values = Skewed(changes: true);
        values[299] = 500;
        using var run = Child.Sde(["run", Write("x.txt", values), "--out", _folder["out"], .. s_quick]).Succeeds();

        Assert.Matches(@"^2 segments .*\n  Change after sample (59\d|60\d),", run.Output);
        Assert.Contains("One outlier, sample 300, was replaced", run.Output);
        Assert.Contains("Changes are robust. A Gaussian model could invent changes here", run.Output);
        Assert.Contains("Fit: its residuals have a skew of", run.Output);
        Assert.StartsWith("300,,500,", File.ReadAllLines(_folder["out/outliers.csv"])[1]);
        Assert.Contains("outlier", File.ReadAllText(_folder["out/figures/series.svg"]));
        Assert.Equal(3, Directory.GetFiles(_folder["out/figures"], "fit-*.svg").Length);

        var result = Json.Read<SweepResult>(File.ReadAllBytes(_folder["out/result.json"]));
        Assert.Equal(Json.Write(result), Json.Write(InMemory.Run(new TimeSeries(values), result.Settings)));
    }

    [Fact]
    public void A_folder_is_scored_against_its_known_changes()
    {
        Write("a.txt", Skewed(changes: true));
        Write("b.txt", Skewed(changes: false));
        Write("c.txt", Skewed(changes: false));
        _folder.Write("changes.tsv", "name\tchanges\tnote\na\t600\tx\nb\t\tx\nc.txt\t300,600\tx\n");

        using var all = Child.Sde(["benchmark", _folder.Path, .. s_quick]).Succeeds();
        Assert.Matches(@"a: covering (0.99\d|1.000), F1 1.000; 1 found and 1 known \(robust\)", all.Output);
        Assert.Contains("c.txt: covering 0.375, F1 0.000; 0 found and 2 known", all.Output);
        Assert.Matches(@"Mean of 3 series: covering 0.7[89]\d, F1 0.667.", all.Output);

        using var even = Child
            .Sde(["benchmark", _folder.Path, "--rows", "even", "--sample-all", .. s_quick])
            .Succeeds();
        Assert.Contains("Mean of 1 series: covering 1.000, F1 1.000. Of the 1 that were sampled,", even.Output);
    }

    [Theory]
    [InlineData("series,cuts\na,5\n", "columns name and changes")]
    [InlineData("name,changes\nz,5\n", "no file called z")]
    [InlineData("name,changes\na,5,6\n", "more cells than the header")]
    [InlineData("name,changes\na,early\n", "include 'early'")]
    [InlineData("name,changes\na,\"5,1200\"\n", "no change can follow sample 1200")]
    public void A_bad_table_of_changes_gets_one_message(string table, string cause)
    {
        Write("a.txt", Skewed(changes: false));
        using var run = Child.Sde("benchmark", _folder.Path, "--truth", _folder.Write("known.csv", table));

        Assert.Equal(2, run.Wait());
        Assert.Contains(cause, Assert.Single(run.Errors.TrimEnd().Split('\n')));
    }

    // An AR(1) with gamma innovations, whose coefficient may turn round after sample 600.
    private static double[] Skewed(bool changes)
    {
        var random = new RandomStream(1);
        var values = new double[1200];
        for (var t = 1; t < values.Length; t++)
        {
            values[t] = ((changes && t >= 600 ? -0.7 : 0.7) * values[t - 1]) + random.Gamma(3) - 3;
        }

        return values;
    }

    private string Write(string name, double[] values) =>
        _folder.Write(
            name,
            string.Join('\n', values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)))
        );
}
