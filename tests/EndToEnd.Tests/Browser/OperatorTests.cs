using Microsoft.Playwright;
using SdeCluster.EndToEnd.Tests.Cluster;

namespace SdeCluster.EndToEnd.Tests.Browser;

public sealed class OperatorTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>By default nginx puts the server's own address in Host.</summary>
    [SkippableFact]
    public async Task Behind_nginx_the_list_is_paged_searched_and_sorted_and_a_sweep_is_deleted()
    {
        await using var tab = await Tab.Open();
        var proxy = $"127.0.0.1:{Needs.Port()}";
        using var server = new SqliteServer(["--public-url", $"http://{proxy}/sde"]);
        using var nginx = Nginx(proxy, server.Url);
        for (var n = 1; n <= 52; n++)
        {
            await server.Http.Post($"run-{n:00}", n == 7 ? "submitter=<b>lab</b>&priority=high" : "");
        }

        Task FirstIs(string id) => Assertions.Expect(tab.Page.Locator("#sweeps tbody code").First).ToHaveTextAsync(id);

        await tab.Page.GotoAsync($"http://{proxy}/sde/");
        await tab.Shows("#pages", "1 to 50 of 52");
        await tab.Press("Next");
        await FirstIs("run-02");
        await tab.Page.GetByRole(AriaRole.Button, new() { Name = "ID", Exact = true }).ClickAsync();
        await FirstIs("run-01");
        await tab.Picture("list");
        await tab.Page.GetByLabel("Search").FillAsync("LAB");
        await FirstIs("run-07");
        await tab.Shows("td", "<b>lab</b>");

        await tab.Press("Delete");
        await tab.Picture("delete");
        await tab.Press("Keep it");
        Assert.Equal(52, server.Http.List().Count);
        await tab.Press("Delete");
        await tab.Press("Delete for good");
        await tab.Shows("#sweeps", "No sweep matches");
        Assert.Equal(51, server.Http.List().Count);
        Assert.Empty(tab.Errors);
    }

    [SkippableFact]
    public async Task With_a_token_a_proxy_needs_no_option()
    {
        const string Token = "a-token-of-the-tests";
        await using var tab = await Tab.Open();
        var proxy = $"127.0.0.1:{Needs.Port()}";
        using var server = new SqliteServer([], ("SDE_TOKEN", Token));
        using var nginx = Nginx(proxy, server.Url);

        await tab.Page.GotoAsync($"http://{proxy}/sde/");
        await tab.Page.GetByLabel("Token").FillAsync(Token);
        await tab.Press("Sign in");

        await tab.Shows("pre", $"--server http://{proxy}/sde");
    }

    [SkippableFact]
    public async Task An_outage_takes_the_place_of_the_time_left_and_the_cluster_page_tells_of_it()
    {
        await using var tab = await Tab.Open();
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        cluster.Node(coordinator).Process.Says("Joined");
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new(coordinator.Url),
        };
        await http.Post("long", iterations: SmallSweeps.Endless);
        await tab.Page.GotoAsync($"{coordinator.Url}/#/sweep/long");
        await tab.Shows(".time-left", "left");

        cluster.Postgres.Crash();
        await tab.Shows("#outage", "The database has been unavailable since");
        await Assertions.Expect(tab.Page.Locator(".time-left")).ToBeHiddenAsync();
        await tab.Picture("outage");
        cluster.Postgres.Start();

        await tab.Page.Locator("nav").GetByText("Cluster").ClickAsync();
        await tab.Shows(".events", "The database is back");
        await tab.Shows(".tiles .card", "1node up");
        await tab.Shows("#throughput .ytitle", "iterations a second");
        await tab.Shows("#memory .legend", "the largest");
        await tab.Picture("load");
    }

    // The location is the one in docs/cluster.md.
    private Child Nginx(string address, string server)
    {
        var temporary = string.Concat(
            "client_body proxy fastcgi uwsgi scgi".Split(' ').Select(use => $"{use}_temp_path {_folder[use]};")
        );
        var settings = _folder.Write(
            "nginx.conf",
            $$"""
            daemon off; master_process off; pid {{_folder["pid"]}}; error_log stderr notice; events {}
            http {
              access_log off; {{temporary}}
              server {
                listen {{address}};
                location /sde/ {
                  proxy_pass {{server}}/;
                  proxy_http_version 1.1;
                  proxy_request_buffering off;
                  proxy_buffering off;
                  client_max_body_size 256m;
                  proxy_read_timeout 10m;
                }
              }
            }
            """
        );
        return new Child([Needs.Program("nginx"), "-e", "stderr", "-c", settings]).Says("using the");
    }
}
