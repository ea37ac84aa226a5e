using System.IO.Compression;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol.Status;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>Priorities, notifications, the log, long lists and advice.</summary>
public sealed class DailyLifeTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_higher_priority_takes_every_thread_until_it_is_lowered()
    {
        using var server = new SqliteServer();
        void UntilRunning(int low, int high) =>
            Child.Until(() =>
                server.Http.List("sort=id").Select(sweep => sweep.Chains.Running).SequenceEqual([low, high])
            );
        await server.Http.Post("a", iterations: SmallSweeps.Endless);

        server.Sde(
            "run",
            Repository.Reference("short-61.txt"),
            "--iterations",
            "1000000000",
            "--id",
            "b",
            "--priority",
            "high",
            "--detach"
        );
        UntilRunning(0, 2);
        Assert.Contains("at priority -5", server.Sde("priority", "b", "-5"));
        UntilRunning(2, 0);
        server.Sde("resume", "b", "--priority", "normal");
        UntilRunning(1, 1);
    }

    [Fact]
    public async Task An_end_is_posted_only_where_allowed_though_the_receiver_fails_and_the_server_dies()
    {
        using var hook = new Hook { Status = 503 };
        using var server = new SqliteServer(["--allow-notify", $"{hook.Url}/hooks", "--log-format", "json"]);
        string[] run =
        [
            "run",
            Repository.Reference("short-61.txt"),
            "--preset",
            "paper",
            "--bases",
            "5",
            "--iterations",
            "100",
            "--detach",
            "--id",
            "told",
        ];
        using var refused = server.Client([.. run, "--notify", $"{hook.Url}/elsewhere"]);
        Assert.Equal(2, refused.Wait());
        Assert.Contains("--allow-notify", refused.Errors);

        server.Sde([.. run, "--notify", $"{hook.Url}/hooks/s3cret"]);
        server.Member.Process.Says("Trying again");
        Child.Until(() =>
            StoredRows.Number(server.Database, "SELECT count(*) FROM sde_events WHERE kind = 'notificationFailed'") > 0
        );
        server.Member.Process.Kill();
        hook.Status = 200;
        server.Member.Restart();
        server.Member.Process.Says("was posted");
        await server.Http.Post("moved", $"notify={hook.Url}/hooks/moved");
        server.Member.Process.Says("It answered 307. It is given up");

        var delivered = Assert.Single(hook.Posts, post => post.Status == 200);
        Assert.Equal(
            ("/hooks/s3cret", "told", "finished"),
            (delivered.Path, (string)delivered.Body["sweep"]["id"], (string)delivered.Body["sweep"]["state"])
        );
        var events = server.Sde("events", "--json");
        Assert.Equal(
            [
                EventKind.SweepSubmitted,
                EventKind.SweepFinished,
                EventKind.NotificationFailed,
                EventKind.NotificationSent,
            ],
            Json.Read<List<RecentEvent>>(events).Where(e => e.Sweep == "told").Select(e => e.Kind)
        );
        var log = string.Concat(server.Member.Lives.Select(life => life.Errors));
        Assert.All(log.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            Assert.NotNull(JsonNode.Parse(line)["kind"])
        );
        Assert.DoesNotContain("s3cret", log + events + server.Sde("list", "--json"));
    }

    [SkippableFact]
    public async Task More_than_two_thousand_sweeps_are_all_listed_paged_and_counted()
    {
        const int Count = 2050;
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        coordinator.Process.Says("leads").Says("Joined");
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new(coordinator.Url),
        };
        await Parallel.ForAsync(0, Count, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (n, _) =>
            await http.Post($"s{n:0000}")
        );
        await http.DeleteAsync("/api/v1/sweeps/s0001");

        using var all = cluster.Client("list").Succeeds();
        using var page = await http.GetAsync("/api/v1/sweeps?search=NAME+s0&sort=id&reverse=true&offset=997&limit=5");
        var metrics = await http.GetStringAsync("/metrics");

        Assert.Equal(Count - 1, Regex.Count(all.Output, " running "));
        Assert.Equal(
            ["s0002", "s0000"],
            Json.Read<List<SweepStatus>>(await page.Content.ReadAsStringAsync()).Select(sweep => sweep.Id)
        );
        Assert.Equal(["999"], page.Headers.GetValues("X-Total-Count"));
        Assert.Matches($"sde_sweeps{{[^}}]*\"running\"}} {Count - 1}\n", metrics);
        Assert.Equal(Count - 1, Regex.Count(metrics, "\nsde_sweep_progress"));
    }

    [SkippableFact]
    public void A_node_that_comes_back_on_another_port_keeps_one_row()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        var node = cluster.Add(
            [.. Child.Tool, "node", "--join", coordinator.Address, "--database", cluster.Postgres.Url],
            "node"
        );
        node.Process.Says("Joined").Signal("TERM");
        coordinator.Process.Says(" left.");

        node.Restart();
        node.Process.Says("Joined");

        cluster.Until(() =>
            cluster.Get<ClusterStatus>("cluster")?.Nodes is [{ Coordinator: true }, { State: NodeState.Up }]
        );
    }

    [Fact]
    public async Task Advice_fits_a_paused_a_cancelled_and_an_unconverged_sweep()
    {
        using var server = new SqliteServer();
        string[] run =
        [
            "run",
            Repository.Reference("short-61.txt"),
            "--iterations",
            "1000000000",
            "--id",
            "long",
            "--detach",
        ];
        static void Follow(string advice) =>
            Child.RunSde(Regex.Match(advice, "`sde (resume [^`]+)`").Groups[1].Value.Split(' '));

        server.Sde(run);
        using var waiting = server.Client("results", "long", "--wait", "--out", _folder["out"]).Says("Sampling");
        server.Sde("pause", "long");
        using var late = server.Client("results", "long", "--wait");
        Assert.Equal((1, 1), (waiting.Wait(), late.Wait()));
        Follow(late.Errors);

        server.Sde("cancel", "long");
        using var again = server.Client(run);
        Assert.Equal(1, again.Wait());
        Follow(again.Errors);
        Assert.Equal(SweepState.Running, server.Http.List()[0].State);
        server.Sde("cancel", "long");

        var values = Repository
            .ReferenceSeries("short-61")
            .Select(value => FormattableString.Invariant($"{value},{-value}"));
        var file = _folder.Write("two.csv", string.Join('\n', values.Prepend("con,aux")));
        server.Sde(
            "run",
            file,
            "--column",
            "all",
            "--preset",
            "paper",
            "--bases",
            "5",
            "--iterations",
            "40",
            "--id",
            "short",
            "--out",
            _folder["short"]
        );
        var warnings = (await server.Http.GetFromJsonAsync<JsonNode>("/dashboard/sweeps/short/findings/0"))["warnings"];
        using var zip = new ZipArchive(await server.Http.GetStreamAsync("/dashboard/sweeps/short/results.zip"));
        using var report = new StreamReader(zip.GetEntry("aux_/report.html").Open());
        string[] pages =
        [
            await report.ReadToEndAsync(),
            await server.Http.GetStringAsync("/dashboard/sweeps/short/overview"),
        ];
        Assert.All(pages, page => Assert.Contains($"sde resume short --server {server.Url}", page));
        Follow(string.Concat(warnings.AsArray().Select(warning => (string)warning)));
        Assert.True(server.Http.List()[0].Iterations > 40);
    }
}
