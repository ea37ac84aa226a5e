using System.IO.Compression;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Data.Sqlite;
using Microsoft.Playwright;
using SdeCluster.EndToEnd.Tests.Cluster;

namespace SdeCluster.EndToEnd.Tests.Browser;

public sealed class DashboardTests : IDisposable
{
    private const string Hostile = "<img src=x onerror=alert(1)></script>'&amp;";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_file_with_hostile_names_is_previewed_run_and_downloaded_and_its_report_opens_offline()
    {
        await using var tab = await Tab.Open();
        using var server = new SqliteServer();
        var rows = Repository
            .ReferenceSeries("piecewise-3000")[1700..2300]
            .Select((value, t) => $"{new DateOnly(2020, 1, 1).AddDays(t):O},{value * (t < 300 ? 1 : 3)}\n");
        await tab.Page.GotoAsync(server.Url);
        await tab.Shows(".card", "No sweeps yet");
        await tab.Picture("empty");

        await tab.Page.Locator("nav").GetByText("Submit a file").ClickAsync();
        await tab
            .Page.GetByLabel("File", new() { Exact = true })
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = "<img src=x onerror=alert(2)>\".csv",
                    MimeType = "text/csv",
                    Buffer = System.Text.Encoding.UTF8.GetBytes($"date,\"{Hostile}\"\"\"\n{string.Concat(rows)}"),
                }
            );
        await tab.Shows("#reading", "600 values");
        await tab.Shows("#series .ytitle", Hostile);
        await tab.Page.GetByLabel("Preset").FillAsync("paper");
        await tab.Page.GetByLabel("Basis functions M").FillAsync("10..30:5");
        await tab.Page.GetByLabel("Iterations a chain").FillAsync("400");
        await tab.Picture("submit");
        await tab.Press("Start the sweep");
        await tab.Shows("h1", "<img src=x onerror=alert(2)>\"");
        await tab.Shows("#findings", "2 segments");
        await tab.Shows("#evidence", "optimal, M =");
        await tab.Picture("finished");

        var download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Page.GetByText("Download").ClickAsync());
        await ZipFile.ExtractToDirectoryAsync(await download.PathAsync(), _folder.Path);
        Assert.Empty(tab.Errors);
        Assert.All(tab.Requests.Where(url => url.StartsWith("http", StringComparison.Ordinal)), url =>
            Assert.StartsWith(server.Url, url)
        );
        var figures = Directory
            .GetFiles(_folder["figures"])
            .ToDictionary(Path.GetFileNameWithoutExtension, XDocument.Load);
        Assert.Contains(Hostile, figures["series"].Root.Value);
        Assert.DoesNotContain(figures.Values.SelectMany(svg => svg.Descendants()), element =>
            element.Name.LocalName is "img" or "script"
        );

        server.Member.Process.Kill();
        await tab.Shows("#link", "Reconnecting");
        server.Member.Restart();
        await tab.Shows("#link", "Live");
        await tab.Page.Locator("nav").GetByText("Sweeps").ClickAsync();
        await tab.Shows("td .state", "finished");
        await AssertOpensOffline(figures.Keys);
    }

    [SkippableFact]
    public async Task A_sweep_is_watched_paused_and_resumed_and_a_killed_nodes_chains_move()
    {
        await using var tab = await Tab.Open();
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        Member[] nodes = [cluster.Node(coordinator), cluster.Node(coordinator)];
        cluster.Until(() => nodes.All(node => cluster.StatusOf(node)?.Threads > 0));
        using var submit = cluster
            .Client(
                "run",
                Repository.Reference("ar4-499.txt"),
                "--preset",
                "paper",
                "--kernels",
                "spline",
                "--chains",
                "2",
                "--iterations",
                "100000000",
                "--id",
                TestCluster.Sweep,
                "--detach"
            )
            .Succeeds();

        await tab.Page.GotoAsync($"{coordinator.Url}/#/sweep/{TestCluster.Sweep}");
        await tab.Shows(".key span", "4 running");
        await tab.Press("Pause");
        await tab.Shows(".key span", "122 waiting");
        await tab.Press("Resume");
        await tab.Shows(".key span", "4 running");
        for (var step = 0; step < 61; step++)
        {
            await tab.Page.Locator("canvas").PressAsync("ArrowRight");
        }

        await tab.Shows("#chain", "M = 70, chain 1");
        await tab.Shows("#chain", "coefficients");
        await tab.Shows("#chain-trace", "Its trace");
        await tab.Picture("running");

        await tab.Page.Locator("nav").GetByText("Cluster").ClickAsync();
        await tab.Shows(".tiles", "2 of 2");
        var lost = cluster.ChainsOn(nodes[0]).Select(chain => (chain.Bases, chain.Replicate)).ToHashSet();
        nodes[0].Process.Kill();
        await tab.Shows($"tr:has-text('{nodes[0].Address}')", "unreachable");
        await tab.Shows($"tr:has-text('{nodes[0].Address}')", "gone");
        await tab.Shows("#timeline .legend", "lost with its node");
        await Assertions.Expect(tab.Page.Locator($"tr:has-text('{nodes[1].Address}') td").Nth(4)).ToHaveTextAsync("4");
        await tab.Picture("cluster");

        Assert.Superset(lost, cluster.ChainsOn(nodes[1]).Select(chain => (chain.Bases, chain.Replicate)).ToHashSet());
        Assert.Empty(tab.Errors);
    }

    [SkippableFact]
    public async Task An_ambiguous_file_is_settled_in_the_form_and_a_failed_sweep_shows_its_cause()
    {
        await using var tab = await Tab.Open();
        using var server = new SqliteServer();
        var rows = Enumerable
            .Range(0, 48)
            .Select(t => $"01/{(t % 12) + 1:00}/{2001 + (t / 12)};{(t * t % 7) + 1},{100 + t}\n");
        await tab.Page.GotoAsync($"{server.Url}/#/submit");
        await tab
            .Page.GetByLabel("File", new() { Exact = true })
            .SetInputFilesAsync(_folder.Write("doomed.csv", $"date;y\n{string.Concat(rows)}"));
        foreach (
            var (field, value) in new[]
            {
                ("Date order", "dmy"),
                ("Decimal mark", "comma"),
                ("Preset", "paper"),
                ("Basis functions M", "5"),
                ("Chains a model", "1"),
                ("Iterations a chain", "1000000000"),
            }
        )
        {
            await tab.Page.GetByLabel(field).FillAsync(value);
        }

        await tab.Page.Keyboard.PressAsync("Tab");
        await tab.Shows("#reading", "12 per year");
        await tab.Press("Start the sweep");
        await tab.Shows(".key span", "1 running");

        server.Member.Process.Kill();
        using (var database = new SqliteConnection($"Data Source={server.Database};Pooling=false"))
        {
            database.Open();
            using var loss = new SqliteCommand("DELETE FROM snapshot WHERE persistence_id LIKE 'input-%'", database);
            Assert.Equal(1, loss.ExecuteNonQuery());
        }

        server.Member.Restart();
        await tab.Shows(".card .state", "failed");
        await tab.Shows(".warning", "The database has no 'input-doomed");
        await tab.Picture("failed");
    }

    [SkippableFact]
    public async Task A_refusals_advice_is_followed_in_the_field_that_shows_its_option()
    {
        await using var tab = await Tab.Open();
        using var server = new SqliteServer();
        var values = Repository.ReferenceSeries("ar2-500");
        string Value(int t) =>
            t is 20 ? "MM"
            : t is 40 or 41 ? "-999"
            : FormattableString.Invariant($"{values[t]}");
        var rows = Enumerable.Range(0, 200).Select(t => $"{t / 2},{(t % 2 == 0 ? "A" : "B")},{Value(t)}\n");
        await tab.Page.GotoAsync($"{server.Url}/#/submit");
        await tab
            .Page.GetByLabel("File", new() { Exact = true })
            .SetInputFilesAsync(_folder.Write("long.csv", $"time,site,level\n{string.Concat(rows)}"));
        await tab.Shows("#reading", "“Group: site=A”");

        foreach (
            var (label, value, shown) in new[]
            {
                ("Group", "site=A", "“Missing values: MM”"),
                ("Missing values", "MM, -999", "100 values"),
                ("Header line", "1", "2 missing values"),
                ("Time columns", "time", "1 per unit of time"),
                ("Time unit", "day", "1 per day"),
                ("First to keep", "#31", "70 values"),
                ("Keep one sample in", "2", "0.5 per day"),
            }
        )
        {
            await tab.Page.GetByLabel(label).FillAsync(value);
            await tab.Page.Keyboard.PressAsync("Tab");
            await tab.Shows("#reading", shown);
        }

        await tab.Picture("advice");
        await tab.Page.GetByLabel("Take the rows as even").CheckAsync();
        await Assertions.Expect(tab.Page.Locator("#reading")).Not.ToContainTextAsync("30 to 98");
        await tab.Shows("#reading", "35 values");
    }

    [SkippableFact]
    public async Task Pages_are_behind_the_token()
    {
        await using var tab = await Tab.Open();
        var (url, token) = ($"http://127.0.0.1:{Needs.Port()}", "a-token-of-the-tests");
        using var server = new Child(
            [.. Child.Tool, "serve", "--urls", url, "--bind", "127.0.0.1:0"],
            _folder.Path,
            ("SDE_TOKEN", token)
        ).Says("Joined");
        foreach (var path in new[] { "/", "/assets/app.js", "/dashboard/timeline", "/metrics" })
        {
            Assert.Equal(401, (await tab.Page.APIRequest.GetAsync(url + path)).Status);
        }

        await tab.Page.GotoAsync(url);
        await tab.Page.GetByLabel("Token").FillAsync("a guess");
        await tab.Press("Sign in");
        await tab.Shows("p", "That is not the token");
        await tab.Picture("sign-in");
        await tab.Page.GetByLabel("Token").FillAsync(token);
        await tab.Press("Sign in");

        await tab.Shows(".card", "No sweeps yet");
        Assert.DoesNotContain(token, Assert.Single(await tab.Page.Context.CookiesAsync()).Value);
        Assert.Matches(
            "sde_nodes{[^}]*state=\"up\"[^}]*} 1",
            await (await tab.Page.APIRequest.GetAsync($"{url}/metrics")).TextAsync()
        );
    }

    [SkippableFact]
    public async Task A_local_study_of_ten_thousand_chains_shows_its_tables_as_they_fill()
    {
        await using var tab = await Tab.Open();
        using var study = Child
            .Sde(
                "study",
                "ar-500",
                "--preset",
                "paper",
                "--likelihood",
                "whittle",
                "--iterations",
                "1000",
                "--replicates",
                "51",
                "--threads",
                "1",
                "--dashboard",
                "--out",
                _folder.Path
            )
            .Says("Dashboard: ");

        await tab.Page.GotoAsync(Regex.Match(study.Errors, @"Dashboard: (\S+)").Groups[1].Value);

        await tab.Shows(".card", "of 10,098 chains");
        await tab.Shows("td", "spline optimal, whittle");
        await tab.Shows("#spectrum-1", "Best so far");
        await tab.Picture("study");
        await tab.Press("Cancel");
        Assert.Equal(1, study.Wait());
    }

    private async Task AssertOpensOffline(IEnumerable<string> figures)
    {
        await using var tab = await Tab.Open(offline: true);
        await tab.Page.GotoAsync(new Uri(_folder["report.html"]).AbsoluteUri);

        await tab.Shows("h1", Hostile);
        Assert.Superset(
            new HashSet<string>
            {
                "series",
                "change-probability",
                "segment-count",
                "spectrum-1",
                "spectrum-2",
                "evidence",
                "time-varying",
                "time-varying-surface",
                "trace",
            },
            figures.ToHashSet()
        );
        foreach (var figure in figures)
        {
            await tab.Page.Locator($"#{figure}").ScrollIntoViewIfNeededAsync();
            await Assertions.Expect(tab.Page.Locator($"#{figure} .main-svg").First).ToBeVisibleAsync();
        }

        await tab.Shows("#series .xtick", "2021");
        await tab.Picture("report");
        var plot = tab.Page.Locator("#evidence .nsewdrag");
        Task<double> Width() =>
            tab.Page.EvaluateAsync<double>(
                "document.querySelector('#evidence .plot').layout.xaxis.range.reduce((a, b) => b - a)"
            );
        var before = await Width();
        await plot.DragToAsync(
            plot,
            new()
            {
                SourcePosition = new() { X = 60, Y = 40 },
                TargetPosition = new() { X = 200, Y = 140 },
                Force = true,
            }
        );
        Assert.InRange(await Width(), 0, before / 2);
        Assert.DoesNotContain(tab.Requests, url => url.StartsWith("http", StringComparison.Ordinal));
        Assert.Empty(tab.Errors);
    }
}
