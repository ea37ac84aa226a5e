using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Akka.Actor;
using SdeCluster.Coordinator.Api;
using SdeCluster.Hosting;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Databases;
using Endpoint = SdeCluster.Hosting.Endpoint;

namespace SdeCluster.EndToEnd.Tests.Cluster;

public sealed class ClientTests(SqliteServer server) : IClassFixture<SqliteServer>, IDisposable
{
    private static readonly string[] s_small =
    [
        "run",
        Repository.Reference("ar2-500.txt"),
        "--preset",
        "paper",
        "--bases",
        "5,10",
        "--iterations",
        "200",
    ];
    private static readonly string[] s_endless =
    [
        "run",
        Repository.Reference("short-61.txt"),
        "--preset",
        "paper",
        "--kernels",
        "spline",
        "--iterations",
        "1000000000",
        "--detach",
    ];

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_remote_run_equals_a_local_one_is_not_run_twice_and_outlives_a_restart()
    {
        var local = Child.RunSde([.. s_small, "--out", _folder["local"], "--json"]);
        server.Sde([.. s_small, "--out", _folder["remote"]]);
        var id = server.Sde([.. s_small, "--detach"]).Trim();
        server.Member.Process.Kill();
        server.Member.Restart();
        server.Member.Process.Says("Joined");

        Assert.Equal(
            id,
            Assert
                .Single(Json.Read<List<SweepStatus>>(server.Sde("list", "--json")), sweep => sweep.Name == "ar2-500")
                .Id
        );
        Assert.Equal(local, server.Sde("results", id, "--out", _folder["again"], "--json"));
        Assert.Equal(File.ReadAllBytes(_folder["local/result.json"]), File.ReadAllBytes(_folder["remote/result.json"]));

        Child.RunSde("resume", _folder["remote"], "--iterations", "400");
        Assert.Equal(400, Json.Read<SweepResult>(File.ReadAllBytes(_folder["remote/result.json"])).Settings.Iterations);
    }

    [Fact]
    public void A_series_with_gaps_has_the_same_result_here_on_a_server_and_in_the_library()
    {
        double[] values =
        [
            .. Repository.ReferenceSeries("ar2-500").Take(202).Select((value, t) => t % 7 == 3 ? double.NaN : value),
        ];
        var file = _folder.Write("gapped.txt", string.Join('\n', values));
        string[] run =
        [
            "run",
            file,
            "--preset",
            "paper",
            "--kernels",
            "spline,arma",
            "--bases",
            "6",
            "--chains",
            "2",
            "--iterations",
            "100",
        ];

        Child.RunSde([.. run, "--out", _folder["here"]]);
        server.Sde([.. run, "--out", _folder["there"]]);

        var bytes = File.ReadAllBytes(_folder["here/result.json"]);
        var result = Json.Read<SweepResult>(bytes);
        var input = Json.Read<Submission>(File.ReadAllBytes(_folder["here/input.json"]));
        Assert.Equal(29, result.Series.MissingValues);
        Assert.Equal(values, input.Series[0].Values);
        Assert.Equal(Submission.CurrentFormat, input.FormatVersion);
        Assert.Equal(bytes, File.ReadAllBytes(_folder["there/result.json"]));
        Assert.Equal(Json.Write(result.Shown), Json.Write(Sweep.Run(new TimeSeries(values), input.Settings).Shown));
        Assert.DoesNotContain("NaN", File.ReadAllText(_folder["here/figures/series.svg"]));
    }

    [Fact]
    public void A_small_sweep_passes_a_large_one_which_can_be_paused_resumed_and_cancelled()
    {
        SweepStatus Ask(string command) => Json.Read<SweepStatus>(server.Sde(command, "large", "--json"));

        server.Sde([.. s_endless, "--id", "large"]);
        Assert.Contains(
            "Segment 1",
            server.Sde(
                "run",
                Repository.Reference("ar4-499.txt"),
                "--preset",
                "paper",
                "--bases",
                "20",
                "--out",
                _folder["small"]
            )
        );

        Assert.Equal(SweepState.Paused, Ask("pause").State);
        Child.Until(() => Ask("status").Chains.Running == 0);
        Assert.Equal(SweepState.Running, Ask("resume").State);
        Assert.Matches(@"large +running", server.Sde("list"));
        Assert.Matches(@"up +coordinator +1 ", server.Sde("status"));
        using var early = Child.Sde("results", "large", "--server", server.Url);
        Assert.Equal(2, early.Wait());
        Assert.Equal(SweepState.Cancelled, Ask("cancel").State);
        using var late = Child.Sde("results", "large", "--server", server.Url, "--out", _folder["none"]);
        Assert.Equal((2, false), (late.Wait(), Directory.Exists(_folder["none"])));
        Assert.Contains("`sde resume large --server", late.Errors);
    }

    [Fact]
    public async Task A_body_with_the_papers_preset_is_the_sweep_that_spells_it_out_and_another_body_is_not()
    {
        const string SpeltOut = """
            {"kernels":["spline"],"lines":"none","mean":"constant","changes":"gaussian","peakMethod":"paper","maxSegments":10,"minSegment":40,"iterations":1000000}
            """;
        TimeSeries[] series = [new TimeSeries(Repository.ReferenceSeries("short-61"))];
        async Task<HttpStatusCode> Post(string settings)
        {
            var body = $$"""{"id":"repeated","series":{{Json.Write(series)}},"settings":{{settings}}}""";
            using var response = await server.Http.PostAsync(
                "/api/v1/sweeps",
                new StringContent(body, null, "application/json")
            );
            return response.StatusCode;
        }

        Assert.Equal(HttpStatusCode.OK, await Post(SpeltOut));
        server.Sde("cancel", "repeated");

        Assert.Equal(HttpStatusCode.OK, await Post("""{"preset":"paper","iterations":1000000}"""));
        Assert.Equal(HttpStatusCode.Conflict, await Post("""{"iterations":1000000}"""));
    }

    [Fact]
    public async Task A_fresh_body_without_a_model_gets_the_default_and_its_echo_means_the_same()
    {
        async Task<HttpStatusCode> Post(string body)
        {
            using var response = await server.Http.PostAsync(
                "/api/v1/sweeps",
                new StringContent(body, null, "application/json")
            );
            return response.StatusCode;
        }

        TimeSeries[] series = [new TimeSeries(Repository.ReferenceSeries("short-61"))];
        var fresh = $$"""{"id":"fresh","settings":{"iterations":1000000},"series":{{Json.Write(series)}}}""";
        Assert.Equal(HttpStatusCode.OK, await Post(fresh));
        server.Sde("cancel", "fresh");
        var echo = await server.Http.GetStringAsync("/api/v1/sweeps/fresh/input");

        var recorded = Json.Read<Submission>(echo);
        Assert.Equal([Kernel.Spline, Kernel.Arma], recorded.Settings.Kernels);
        Assert.Equal(
            (2, LineChoice.Auto, PeakMethod.Local),
            (recorded.FormatVersion, recorded.Settings.Lines, recorded.Settings.PeakMethod)
        );
        Assert.Equal(HttpStatusCode.OK, await Post(fresh));
        Assert.Equal(HttpStatusCode.OK, await Post(echo));
    }

    [Fact]
    public async Task The_API_describes_itself_and_reports_its_health()
    {
        var description = JsonNode.Parse(await server.Http.GetStringAsync("/openapi/v1.json"));

        Assert.NotNull(description["paths"]["/api/v1/sweeps"]["post"]);
        Assert.NotNull(description["components"]["schemas"]["SweepSettings"]["properties"]["bases"]);
        Assert.Equal("Healthy", await server.Http.GetStringAsync("/health/live"));
        Assert.Equal("Healthy", await server.Http.GetStringAsync("/health/ready"));
    }

    [Theory]
    [InlineData("""{"id":"a","series":[{"values":[1,2,3]}]}""", "too short")]
    [InlineData("""{"id":"../a","series":[{"values":[1,2,3]}]}""", "letters")]
    [InlineData("""{"id":"a","series":[{"values":[1]}],"settings":{"iteratons":5}}""", "iteratons")]
    [InlineData("""{"id":"a","series":[{"values":null}]}""", "values")]
    [InlineData("""{"id":"a","series":[null]}""", "series")]
    [InlineData(
        """{"id":"a","series":[{"values":[1]}],"settings":{"bases":"10..20"}}""",
        "$.settings.bases: the value there"
    )]
    [InlineData("nonsense", "cannot be read")]
    [InlineData("""{"id":"a","series":[{"values":[1,NaN]}]}""", "line 1, byte 34")]
    [InlineData("""{"series":[]}""", "lacks 'id'")]
    [InlineData("""{"id":"a","series":[{}]}""", "lacks 'values'")]
    [InlineData("""{"id":null,"series":[]}""", "cannot be null")]
    [InlineData("\uFEFF{\"id\":\"a\",\"series\":[]}", "from 1 to")]
    [InlineData("", "empty")]
    [InlineData("null", "null")]
    [InlineData("[]", "at $")]
    public async Task A_bad_submission_is_answered_with_its_cause(string body, string cause)
    {
        using var response = await server.Http.PostAsync(
            "/api/v1/sweeps",
            new StringContent(body, null, "application/json")
        );

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        var detail = (string)(await response.Content.ReadFromJsonAsync<JsonNode>())["detail"];
        Assert.Contains(cause, detail);
        Assert.DoesNotMatch(@"SdeCluster\.|System\.|\.NET|Service", detail);
    }

    [Theory]
    [InlineData("GET", "nothing", 404, "no such route")]
    [InlineData("PUT", "sweeps", 405, "takes GET, POST")]
    [InlineData("POST", "sweeps", 415, "application/json")]
    [InlineData("GET", "sweeps?limit=many", 400, "limit must be a whole number")]
    [InlineData("GET", "sweeps?sort=colour", 400, "Choose from")]
    [InlineData("POST", "sweeps/a/resume?timeLimit=soon", 400, "timeLimit must be a number")]
    public async Task Every_refusal_has_a_body_in_our_words(string method, string route, int status, string words)
    {
        using var response = await server.Http.SendAsync(
            new(new(method), $"/api/v1/{route}") { Content = new StringContent("") }
        );

        Assert.Equal(status, (int)response.StatusCode);
        Assert.Contains(words, (string)(await response.Content.ReadFromJsonAsync<JsonNode>())["detail"]);
    }

    [Fact]
    public async Task An_oversized_request_is_refused_before_it_is_read()
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/api/v1/sweeps")
        {
            Headers = { ExpectContinue = true },
        };
        request.Content = new StreamContent(Stream.Null)
        {
            Headers = { ContentType = new("application/json"), ContentLength = ApiServer.MostRequestBytes + 1L },
        };
        using var patient = new HttpClient(
            new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = Child.Patience }
        )
        {
            BaseAddress = server.Http.BaseAddress,
        };

        using var response = await patient.SendAsync(request);

        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, response.StatusCode);
        Assert.Contains("256 MiB", await response.Content.ReadAsStringAsync());
    }

    [Theory]
    [InlineData("Origin", "http://elsewhere.example")]
    [InlineData("Origin", "null")]
    [InlineData("Host", "rebound.example")]
    public async Task Another_site_cannot_drive_a_loopback_server(string header, string value)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/api/v1/sweeps/large/cancel")
        {
            Headers = { { header, value } },
        };

        Assert.Equal(HttpStatusCode.Forbidden, (await server.Http.SendAsync(request)).StatusCode);
    }

    [Fact]
    public void A_node_is_told_why_it_cannot_join_SQLite()
    {
        using var node = Child.Sde("node", "--join", server.Address);

        Assert.Equal(2, node.Wait());
        Assert.Matches("SQLite.*--database", node.Errors);
    }

    [Fact]
    public async Task A_process_of_another_version_is_refused_by_name()
    {
        using var unused = new PostgresDatabase(null);
        using var future = NodeSystem.Create(new() { Coordinator = false }, unused);
        var door = future.ActorSelection($"{Endpoint.Parse("", server.Address, 0).From(future)}/user/door");

        var welcome = await door.Ask<Welcome>(
            new Hello { Protocol = Compatibility.Protocol + 1, Version = "99.0.0" },
            Child.Patience
        );

        Assert.Matches("runs 99.0.0.*Install the same version", welcome.Refusal);
    }
}
