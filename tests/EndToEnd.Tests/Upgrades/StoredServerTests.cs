using System.IO.Compression;
using System.Text.Json.Nodes;
using SdeCluster.EndToEnd.Tests.Cluster;

namespace SdeCluster.EndToEnd.Tests.Upgrades;

/// <summary>Opens a server's folder with what no single run stores: a deletion, priorities, events, a pool and shared changes.</summary>
public sealed class StoredServerTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_server_of_format_2_keeps_its_sweeps_and_its_story_and_finishes_its_work()
    {
        ZipFile.ExtractToDirectory(Repository.PathOf("tests/EndToEnd.Tests/Fixtures/server-2.zip"), _folder.Path);
        using var server = SqliteServer.On(_folder["data"]);

        var sweeps = JsonNode.Parse(server.Sde("list", "--json")).AsArray();
        Assert.Equal(
            [("joint", "paused", 0), ("pooled", "paused", 0), ("done", "finished", 7)],
            sweeps.Select(sweep => ((string)sweep["id"], (string)sweep["state"], (int)sweep["priority"]))
        );
        Assert.Equal("lab", (string)sweeps[2]["submitter"]);
        Assert.Contains("Sweep deleted was deleted.", server.Sde("events"));

        server.Sde("resume", "pooled");
        server.Sde("resume", "joint");
        foreach (var id in sweeps.Select(sweep => (string)sweep["id"]))
        {
            server.Sde("results", id, "--wait", "--out", _folder[id]);
        }

        SameValues.InJson(Read("done.result.json"), Read("done/result.json"));
        Assert.Empty(Read("pooled/result.json")["missing"].AsArray());
        Assert.InRange((double)Read("pooled/result.json")["optimal"]["segments"][0]["peaks"][0]["period"], 21.5, 22.5);
        Assert.InRange((int)Read("joint/shared.json")["changePoints"].AsArray().Single()["index"], 88, 92);
        Assert.Single(Read("joint/changing/result.json")["optimal"]["changePoints"].AsArray());
        Assert.Empty(Read("joint/steady/result.json")["optimal"]["changePoints"].AsArray());
    }

    private JsonNode Read(string file) => JsonNode.Parse(File.ReadAllText(_folder[file]));
}
