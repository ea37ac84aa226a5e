using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using SdeCluster.EndToEnd.Tests.Cluster;

namespace SdeCluster.EndToEnd.Tests.Upgrades;

/// <summary>Serves the databases that the release wrote. Each has the sweeps "done" and "paused".</summary>
public sealed class ReleasedServerTests : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = new Uri($"http://127.0.0.1:{Needs.Port()}"),
    };

    public void Dispose() => _http.Dispose();

    [Fact]
    public void A_SQLite_database_keeps_its_sweeps()
    {
        using var released = Release.Unpack("server-sqlite");

        AssertSweepsKept(
            released,
            query => StoredRows.Number(released["data/sde.db"], query),
            "--data",
            released["data"]
        );
        Assert.Equal(3, StoredRows.Number(released["data/sde.db"], "PRAGMA user_version"));
    }

    [SkippableFact]
    public void A_PostgreSQL_database_keeps_its_sweeps()
    {
        using var released = Release.Unpack("server-postgres");
        using var postgres = new Postgres();
        postgres.Restore(released["dump.sql"]);

        AssertSweepsKept(released, postgres.Number, "--database", postgres.Url);
        Assert.Equal("3", postgres.Select("SELECT format FROM sde_identity"));
    }

    private void AssertSweepsKept(TemporaryFolder released, Func<string, long> countRows, params string[] database)
    {
        string Released(string file) => File.ReadAllText(released[file]);

        string Input(string sweep) =>
            Released($"{sweep}.input.json").Replace("\"formatVersion\":1", "\"formatVersion\":2");

        // The changelog's upgrade step.
        string Body(string sweep) =>
            Released($"{sweep}.body.json").Replace("\"bases\"", "\"preset\": \"paper\", \"bases\"");
        var url = _http.BaseAddress.OriginalString;
        using var server = Child
            .Sde(["serve", "--urls", url, "--bind", $"127.0.0.1:{Needs.Port()}", "--threads", "2", .. database])
            .Says("Joined");

        SameValues.InJson(Released("done.status.json"), Post("sweeps", Body("done")));
        SameValues.InJson(Input("done"), Get("sweeps/done/input"));
        SameValues.InJson(Released("done.result.json"), Get("sweeps/done/results/1"));
        SameValues.InCsv(Released("done.draws.csv"), Get("sweeps/done/results/1/draws/1"));

        // The release stored no progress, so it reads low until the chains have reported their checkpoints.
        var paused = JsonNode.Parse(Released("paused.status.json")).AsObject();
        paused.Remove("progress");
        SameValues.InJson(paused.ToJsonString(), Post("sweeps", Body("paused")));
        SameValues.InJson(Input("paused"), Get("sweeps/paused/input"));
        Assert.Equal(2, JsonNode.Parse(Get("sweeps")).AsArray().Count);

        Post("sweeps/paused/resume", "");
        Child.Until(() => JsonNode.Parse(Get("sweeps/paused"))["ended"] is not null, () => server.Errors);

        SameValues.WithinMonteCarloError(
            Released("paused.result.json"),
            Get("sweeps/paused/results/1"),
            finishedModel: 2
        );
        int[] chainsUnderWay = [2, 3];
        Assert.All(chainsUnderWay, chain =>
        {
            var status = JsonNode.Parse(Get($"/dashboard/sweeps/paused/chains/{chain}"));
            Assert.InRange((int)status["startedFrom"], 501, 39_999);
        });

        // The release named its rows otherwise, and they go all the same.
        Child.RunSde("delete", "done", "paused", "--yes", "--server", url);
        Child.Until(() => countRows("SELECT count(*) FROM snapshot WHERE persistence_id <> 'coordinator'") == 0);
    }

    private string Get(string route) => Send(HttpMethod.Get, route, null);

    private string Post(string route, string body) =>
        Send(HttpMethod.Post, route, new StringContent(body, Encoding.UTF8, "application/json"));

    private string Send(HttpMethod method, string route, HttpContent content)
    {
        using var request = new HttpRequestMessage(method, route.StartsWith('/') ? route : $"/api/v1/{route}");
        request.Content = content;
        using var response = _http.Send(request);
        using var reader = new StreamReader(response.Content.ReadAsStream());
        var text = reader.ReadToEnd();
        Assert.True(response.StatusCode == HttpStatusCode.OK, $"{route}: {response.StatusCode} {text}");
        return text;
    }
}
