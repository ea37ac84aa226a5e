using Microsoft.Playwright;
using SdeCluster.EndToEnd.Tests.Cluster;

namespace SdeCluster.EndToEnd.Tests.Browser;

public sealed class OverviewTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task The_index_sorts_searches_and_leads_to_reports_offline_and_names_stay_text()
    {
        await using var tab = await Tab.Open(offline: true);
        Child.RunSde([
            "run",
            Leads.Write(_folder["leads.csv"], 10),
            .. Leads.Quick,
            "--joint",
            "--out",
            _folder["out"],
        ]);
        var names = tab.Page.Locator("td.name");
        var shared = System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(_folder["out/shared.json"]));
        var changed = shared["changePoints"][0]["series"].AsArray().Count(one => (double)one["probability"] > 0.5);
        Assert.InRange(changed, 4, 5);

        await tab.Page.GotoAsync(new Uri(_folder["out/index.html"]).AbsoluteUri);
        await tab.Shows(".detail", "in =1+1 (above 0.99), lead4");
        await tab.Shows("td.name", Leads.Hostile);
        await tab.Shows("#all-spectra .ytick", Leads.Hostile[..15]);
        await Assertions.Expect(tab.Page.Locator("#all-changes .point")).ToHaveCountAsync(changed);
        await tab.Picture("index");
        await tab.Press("Changes");
        await tab.Press("Changes");
        await Assertions.Expect(names.Nth(changed - 1)).ToHaveTextAsync("lead10");
        await tab.Page.GetByLabel("Search").FillAsync("LEAD7");
        await Assertions.Expect(names).ToHaveTextAsync(["lead7"]);
        await Assertions.Expect(tab.Page.Locator("#all-changes .point")).ToHaveCountAsync(1);
        await names.GetByRole(AriaRole.Link).ClickAsync();
        await tab.Shows("#series .ytitle", "lead7");
        await tab.Page.GetByText("All series").ClickAsync();
        await tab.Shows("h1", "leads");

        Child.RunSde("report", _folder["out/lead7"], "--out", _folder["alone.html"]);
        Directory.Delete(_folder["out"], recursive: true);
        await tab.Page.GotoAsync(new Uri(_folder["alone.html"]).AbsoluteUri);
        await tab.Shows("#series .ytitle", "lead7");
        Assert.Empty(tab.Errors);
        Assert.DoesNotContain(tab.Requests, url => url.StartsWith("http", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task The_dashboard_shows_the_overview_as_series_finish()
    {
        await using var tab = await Tab.Open();
        using var server = new SqliteServer();
        server.Sde(["run", Leads.Write(_folder["leads.csv"], 6), .. Leads.Quick, "--id", "six", "--detach"]);

        await tab.Page.GotoAsync($"{server.Url}/#/sweep/six");

        await tab.Shows("#overview", "Results for 6 of 6 series");
        await tab.Shows("#overview td.name", Leads.Hostile);
        await Assertions.Expect(tab.Page.Locator("#all-changes .point")).ToHaveCountAsync(2);
        await tab.Picture("live-overview");
        await tab.Page.Locator("td.name").GetByText("lead4").ClickAsync();
        await tab.Shows("h1", "Spectrum of lead4");
        Assert.Empty(tab.Errors);
    }
}
