using System.IO.Compression;
using SdeCluster.EndToEnd.Tests.Cluster;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol.Status;

namespace SdeCluster.EndToEnd.Tests;

public sealed class ManySeriesTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Many_series_give_a_few_lines_tidy_tables_and_under_a_megabyte_each()
    {
        using var run = Child
            .Sde(["run", Leads.Write(_folder["leads.csv"], 21), .. Leads.Quick, "--out", _folder["out"]])
            .Succeeds();

        Assert.Matches(@"\AResults for 21 of 21 series\. Changes were found in 7.*\nResults are in .*\n\z", run.Output);
        Assert.Single(run.Errors.Split('\n'), line => line.Contains("has not converged"));
        Assert.Contains("Writing:", run.Errors);
        var changes = File.ReadAllLines(_folder["out/change-points.csv"]);
        var own = File.ReadAllLines(_folder["out/lead4/change-points.csv"]);
        Assert.Equal(8, changes.Length);
        Assert.Equal($"series,{own[0]}", changes[0]);
        Assert.StartsWith("'=1+1,optimal,1,", changes[1]);
        Assert.Equal($"lead4,{own[1]}", changes[2]);
        var files = new DirectoryInfo(_folder["out"]).GetFiles("*", SearchOption.AllDirectories);
        Assert.InRange(files.Where(file => file.Name != "plotly.min.js").Sum(file => file.Length), 0, 21_000_000);
        Assert.DoesNotContain(files, file => file.Extension == ".partial");
    }

    [Fact]
    public void Long_names_that_start_alike_stay_apart_in_the_tables()
    {
        var file = Repository.PathOf("tests/EndToEnd.Tests/Data/names.csv");
        Child.RunSde(["run", file, .. Leads.Quick, "--out", _folder["out"]]);

        var names = File.ReadLines(_folder["out/summary.csv"]).Skip(1).Select(line => line.Split(',')[0]).ToList();
        Assert.Equal(File.ReadLines(file).First().Split(',').Length, names.Distinct().Count());
    }

    [Fact]
    public async Task The_finished_series_of_a_cancelled_sweep_are_fetched_and_can_be_again_into_the_same_folder()
    {
        using var server = new SqliteServer();
        var random = new Inference.Numerics.RandomStream(1);
        foreach (var (name, length) in new[] { ("short", 100), ("long", 20_000) })
        {
            File.WriteAllLines(_folder[$"{name}.txt"], Enumerable.Range(0, length).Select(_ => $"{random.Normal()}"));
        }

        string[] model =
        [
            "--preset",
            "paper",
            "--bases",
            "8",
            "--chains",
            "4",
            "--iterations",
            "2000",
            "--likelihood",
            "whittle",
        ];
        server.Sde(["run", _folder["short.txt"], _folder["long.txt"], .. model, "--id", "two", "--detach"]);
        while (Json.Read<SweepStatus>(await server.Http.GetStringAsync("/api/v1/sweeps/two")).SeriesFinished == 0)
        {
            await Task.Delay(20);
        }

        (await server.Http.PostAsync("/api/v1/sweeps/two/cancel", null)).EnsureSuccessStatusCode();
        using var refused = Child.Sde("results", "two", "--out", _folder["out"], "--server", server.Url);
        Assert.Equal(2, refused.Wait());
        Assert.Contains("--partial fetches the 1 series", refused.Errors);

        server.Sde("results", "two", "--out", _folder["out"], "--partial");
        using var zip = new ZipArchive(
            new MemoryStream(await server.Http.GetByteArrayAsync("/dashboard/sweeps/two/results.zip"))
        );

        Assert.False(Directory.Exists(_folder["out/long"]));
        Assert.Contains("It has not finished.", File.ReadAllText(_folder["out/summary.csv"]));
        Assert.Subset(
            zip.Entries.Select(entry => entry.FullName).ToHashSet(),
            new HashSet<string> { "index.html", "plotly.min.js" }
        );
        using var downloaded = new StreamReader(zip.GetEntry("short/result.json").Open());
        Assert.Equal(File.ReadAllText(_folder["out/short/result.json"]), downloaded.ReadToEnd());

        File.Delete(_folder["out/index.html"]);
        server.Sde("results", "two", "--out", _folder["out"], "--partial");
        Assert.True(File.Exists(_folder["out/index.html"]));
    }

    [SkippableFact]
    public async Task Joint_channels_with_gaps_give_the_same_bytes_after_a_kill_on_a_cluster_and_in_the_library()
    {
        var file = Leads.Write(_folder["leads.csv"], 4, isMissing: (s, t) =>
            (s == 1 && t < 7) || (s == 3 && t % 50 == 20)
        );
        string[] run = ["run", file, .. Leads.Quick, "--changes", "robust", "--joint"];
        using (var killed = Child.Sde([.. run, "--out", _folder["here"], "--threads", "1"]))
        {
            const string Query = "SELECT count(*) FROM snapshot WHERE persistence_id LIKE 'shared-%'";
            Child.Until(() => StoredRows.Number(_folder["here/sde.db"], Query) > 0, () => killed.Errors);
            killed.Kill();
        }

        var summary = Child.RunSde("resume", _folder["here"]);
        using var cluster = new TestCluster();
        cluster.Node(cluster.Serve());
        using var remote = cluster.Client([.. run, "--out", _folder["there"]]).Succeeds();

        Assert.Contains("One shared change was found in 4 channels", summary);
        var cut = Assert.Single(Json.Read<SharedChanges>(File.ReadAllBytes(_folder["here/shared.json"])).ChangePoints);
        Assert.InRange(cut.Index, 117, 123);
        Assert.Equal(["=1+1", "lead4"], cut.Series.Where(one => one.Probability > 0.5).Select(one => one.Name));
        SweepResult ResultOf(string name) =>
            Json.Read<SweepResult>(File.ReadAllBytes(_folder[$"here/{name}/result.json"]));
        Assert.Equal(
            (cut.Index, cut.Time),
            ResultOf("lead4").Optimal.ChangePoints.Select(own => (own.Index, own.Time)).Single()
        );
        Assert.Empty(ResultOf("lead3").Optimal.ChangePoints);
        var input = Json.Read<Protocol.Submission>(File.ReadAllBytes(_folder["here/input.json"]));
        var inMemory = await Inference.Sweep.RunJointAsync(input.Series, input.Settings);
        Assert.Equal(File.ReadAllBytes(_folder["here/shared.json"]), Json.WriteBytes(inMemory.Shared));
        Assert.Equal(Json.Write(ResultOf("lead4").Optimal), Json.Write(inMemory.Channels[3].Optimal));
        var sampled = await Inference.Sweep.SampleJointAsync(input.Series, input.Settings);
        Assert.Equal(Json.Write(inMemory.Shared), Json.Write(sampled.Shared));
        Assert.Equal([cut.Index], sampled.Channels[3].DrawsOf()["cut.1"].SelectMany(chain => chain).Distinct());
        Assert.Equal([1], sampled.Channels[2].DrawsOf()["segments"].SelectMany(chain => chain).Distinct());
        Assert.All(
            Directory
                .GetFiles(_folder["here"], "result.json", SearchOption.AllDirectories)
                .Append(_folder["here/shared.json"]),
            path =>
                Assert.Equal(
                    File.ReadAllBytes(path),
                    File.ReadAllBytes(_folder[$"there/{Path.GetRelativePath(_folder["here"], path)}"])
                )
        );
    }
}
