using System.Globalization;
using System.IO.Compression;
using System.Text.Json.Nodes;
using SdeCluster.EndToEnd.Tests.Upgrades;

namespace SdeCluster.EndToEnd.Tests;

/// <summary>Opens what each released format stored. A fixture is never made again: a new version adds its own.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public static TheoryData<int> Versions =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("tests/EndToEnd.Tests/Fixtures"), "format-*.zip")
                .Select(path =>
                    int.Parse(Path.GetFileNameWithoutExtension(path)["format-".Length..], CultureInfo.InvariantCulture)
                ),
        ];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Versions))]
    public void A_finished_run_gives_its_result_again_and_can_be_extended(int version)
    {
        Unpack(version);

        AssertWrittenAgain("finished", "result.json");
        Child.RunSde("metrics", _folder["finished"], "--ar", "0.5");
        Child.RunSde("resume", _folder["finished"], "--iterations", "300");

        Assert.Equal(300, (int)Read("finished/result.json")["settings"]["iterations"]);
        Assert.Empty(Read("finished/result.json")["missing"].AsArray());
        Assert.Equal(3, Read("finished/run.json")["invocations"].AsArray().Count);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void An_interrupted_run_finishes(int version)
    {
        Unpack(version);

        Child.RunSde("resume", _folder["interrupted"]);

        var result = Read("interrupted/result.json");
        Assert.Empty(result["missing"].AsArray());
        Assert.Equal([2, 2], result["models"].AsArray().Select(model => (int)model["chains"]));
        Assert.All(result["models"].AsArray(), model => Assert.InRange((double)model["rhat"], 0.9, 1.2));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void A_study_gives_its_scores_again_and_its_file_still_runs(int version)
    {
        Unpack(version);

        AssertWrittenAgain("study", "study.json");
        Child.RunSde("study", _folder["study.toml"], "--out", _folder["again"]);

        // Each row is a process, a replicate, a method and a measure, and then its value.
        IEnumerable<string> Scored(string run) =>
            File.ReadLines(_folder[$"{run}/replicates.csv"]).Select(row => row[..row.LastIndexOf(',')]);
        Assert.Equal(Scored("study"), Scored("again"));
        SameValues.InJson(Read("study/study.json")["settings"], Read("again/study.json")["settings"]);
    }

    private void AssertWrittenAgain(string run, string file)
    {
        var stored = Read($"{run}/{file}");
        File.Delete(_folder[$"{run}/{file}"]);
        Child.RunSde("resume", _folder[run]);
        SameValues.InJson(stored, Read($"{run}/{file}"));
    }

    private void Unpack(int version) =>
        ZipFile.ExtractToDirectory(
            Repository.PathOf($"tests/EndToEnd.Tests/Fixtures/format-{version}.zip"),
            _folder["."]
        );

    private JsonNode Read(string file) => JsonNode.Parse(File.ReadAllText(_folder[file]));
}
