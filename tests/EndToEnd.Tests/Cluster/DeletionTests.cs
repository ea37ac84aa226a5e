using System.Net;
using SdeCluster.Protocol.Status;

namespace SdeCluster.EndToEnd.Tests.Cluster;

public sealed class DeletionTests
{
    private const string RowsOfSweeps =
        "SELECT count(*) FROM (SELECT persistence_id FROM snapshot UNION ALL SELECT persistence_id FROM journal) AS ids WHERE persistence_id <> 'coordinator'";

    [Fact]
    public async Task A_sweep_is_deleted_only_on_a_yes_and_SQLite_shrinks()
    {
        using var server = new SqliteServer();
        long FileSize() => new FileInfo(server.Database).Length + new FileInfo($"{server.Database}-wal").Length;
        string[] run =
        [
            "run",
            Repository.Reference("ar2-500.txt"),
            "--preset",
            "paper",
            "--bases",
            "20..60:10",
            "--id",
            "big",
            "--detach",
        ];
        server.Sde([.. run, "--submitter", "lab 3"]);
        await server.Http.Post("endless", iterations: SmallSweeps.Endless);
        Child.Until(() => server.Http.List("search=finished") is [{ StoredBytes: > 2_000_000 }]);
        Assert.Matches(@"big +finished .* \d+ s +[\d.]+ MB +0 +lab 3", server.Sde("list"));
        Assert.True(FileSize() > 2_000_000);

        foreach (var (answer, code) in new[] { ("", 2), ("n\n", 2), ("y\n", 0) })
        {
            Assert.Equal(2, server.Http.List().Count);
            using var delete = server.Client("delete", "big", "endless");
            await delete.Input.WriteAsync(answer);
            delete.Input.Close();
            Assert.Equal(code, delete.Wait());
        }

        // It dies as soon as the deletion is on record, whether or not any row has gone.
        server.Member.Process.Kill();
        server.Member.Restart();
        server.Member.Process.Says("leads, with 0 sweeps");
        Child.Until(() => FileSize() < 400_000);
        Assert.Equal(0, StoredRows.Number(server.Database, RowsOfSweeps));
        Assert.Equal(HttpStatusCode.NotFound, (await server.Http.DeleteAsync("/api/v1/sweeps/never")).StatusCode);
        Assert.Equal(HttpStatusCode.NoContent, (await server.Http.DeleteAsync("/api/v1/sweeps/big")).StatusCode);
    }

    [Fact]
    public async Task A_client_that_slept_through_a_deletion_does_not_take_the_ids_next_results()
    {
        using var server = new SqliteServer();
        using var folder = new TemporaryFolder();
        await server.Http.Post("reused", iterations: SmallSweeps.Endless);
        using var waiting = server.Client("results", "reused", "--wait", "--out", folder.Path).Says("Sampling");

        waiting.Signal("STOP");
        await server.Http.DeleteAsync("/api/v1/sweeps/reused");
        await server.Http.Post("reused");
        waiting.Signal("CONT");

        Assert.NotEqual(0, waiting.Wait());
        Assert.Contains("deleted", waiting.Errors);
        Assert.False(File.Exists(folder["result.json"]));
    }

    [Fact]
    public async Task Retention_takes_only_sweeps_that_have_ended()
    {
        using var server = new SqliteServer(["--retention", "1s"]);
        await server.Http.Post("paused", iterations: SmallSweeps.Endless);
        server.Sde("pause", "paused");
        await server.Http.Post("done");

        server.Member.Process.Says("Sweep done was deleted: it ended more than 1 s ago");

        Assert.Equal("paused", Assert.Single(server.Http.List()).Id);
    }

    [SkippableFact]
    public async Task After_two_hundred_sweeps_are_deleted_PostgreSQL_is_near_where_it_began()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Add(
            [
                .. Child.Tool,
                "serve",
                "--database",
                cluster.Postgres.Url,
                "--bind",
                "127.0.0.1:0",
                "--urls",
                $"http://127.0.0.1:{Needs.Port()}",
            ],
            "coordinator"
        );
        var log = coordinator.Process.Says("leads").Says("Joined").Errors;
        var url = System.Text.RegularExpressions.Regex.Match(log, @"Listening on (\S+)").Groups[1].Value;
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(url) };
        long Size() =>
            cluster.Postgres.Number("SELECT pg_total_relation_size('journal') + pg_total_relation_size('snapshot')");
        var ids = Enumerable.Range(0, 200).Select(n => $"s{n}").ToList();
        await Parallel.ForEachAsync(ids, async (id, _) => await http.Post(id, iterations: 1000));
        cluster.Until(() => http.List("search=finished").Count == ids.Count);
        var full = Size();

        Child.RunSde(["delete", .. ids, "--yes", "--server", url]);

        Assert.Empty(http.List());
        cluster.Until(() => cluster.Postgres.Number(RowsOfSweeps) == 0 && Size() < full / 5);
    }

    [SkippableFact]
    public void A_frozen_nodes_late_writes_go_and_do_not_enter_the_ids_next_sweep()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        var stale = cluster.Node(coordinator, checkpointSeconds: "0.1");
        string[] Run(string series, string iterations) =>
            [
                "run",
                Repository.Reference(series),
                "--preset",
                "paper",
                "--bases",
                "10",
                "--chains",
                "2",
                "--max-segments",
                "1",
                "--iterations",
                iterations,
            ];
        using var first = cluster
            .Client([.. Run("ar2-500.txt", "1000000000"), "--id", TestCluster.Sweep, "--detach"])
            .Succeeds();
        cluster.Until(() => cluster.Running().Any(chain => chain.Checkpointed > 0));
        long RowsOfFirst() => cluster.Postgres.Number($"{RowsOfSweeps} AND persistence_id NOT LIKE '%~%'");

        stale.Process.Signal("STOP");
        using var delete = cluster.Client("delete", TestCluster.Sweep, "--yes").Succeeds();
        cluster.Until(() => RowsOfFirst() == 0);
        using var second = cluster
            .Client([.. Run("ar4-499.txt", "2000"), "--id", TestCluster.Sweep, "--out", cluster.Folder["there"]])
            .Says("Sampling");
        stale.Process.Signal("CONT");

        second.Succeeds();
        Child.RunSde([.. Run("ar4-499.txt", "2000"), "--out", cluster.Folder["here"]]);
        Assert.Equal(
            File.ReadAllBytes(cluster.Folder["here/result.json"]),
            File.ReadAllBytes(cluster.Folder["there/result.json"])
        );
        cluster.Until(() => RowsOfFirst() == 0);
        Assert.Equal(SweepState.Finished, cluster.Get<SweepStatus>($"sweeps/{TestCluster.Sweep}").State);
    }
}
