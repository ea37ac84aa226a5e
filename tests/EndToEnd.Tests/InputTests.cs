namespace SdeCluster.EndToEnd.Tests;

public sealed class InputTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Inspect_reads_standard_input()
    {
        using var inspect = Child.Sde("inspect", "-", "--json");
        inspect.Input.Write("month;level\n2020-01;NA\n2020-02;1,5\n2020-03;7\n2020-04;-2\n");
        inspect.Input.Close();

        Assert.StartsWith(
            """{"length":3,"first":1.5,"last":-2,"missing":1,"rate":12,"column":"level",""",
            inspect.Succeeds().Output
        );
    }

    [Fact]
    public void Bad_columns_are_skipped_while_the_rest_run()
    {
        var values = Repository.ReferenceSeries("ar2-500");
        var file = _folder.Write(
            "wide.csv",
            "a,flat,broken,b\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 100)
                        .Select(t => $"{values[t]},1,{(t == 7 ? "oops" : values[t])},{values[t + 100]}\n")
                )
        );

        using var run = Child.Sde(
            "run",
            file,
            "--column",
            "a,flat",
            "--column",
            "broken,b",
            "--out",
            _folder["out"],
            "--preset",
            "paper",
            "--bases",
            "5",
            "--iterations",
            "100"
        );

        Assert.Equal(2, run.Wait());
        Assert.Contains("flat: The series is constant", run.Errors);
        Assert.Contains("line 9, column 3", run.Errors);
        Assert.Contains("\"length\":100", File.ReadAllText(_folder["out/a/result.json"]));
        Assert.Contains("\"length\":100", File.ReadAllText(_folder["out/b/result.json"]));
        var rows = File.ReadAllLines(_folder["out/summary.csv"]);
        Assert.Equal(5, rows.Length);
        Assert.Matches("column broken.*line 9, column 3", rows[3]);
        Assert.Matches("^flat,.*constant", rows[4]);
    }
}
