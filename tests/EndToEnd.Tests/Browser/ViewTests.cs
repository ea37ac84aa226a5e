using MathNet.Numerics.Distributions;
using Microsoft.Playwright;
using SdeCluster.EndToEnd.Tests.Cluster;
using SdeCluster.Formats.Reports;
using SdeCluster.Inference.Results;

namespace SdeCluster.EndToEnd.Tests.Browser;

public sealed class ViewTests : IDisposable
{
    private const double Period = 70;

    private readonly TemporaryFolder _folder = new();
    private readonly string _file;

    public ViewTests()
    {
        var noise = new Normal(0, 0.3, new Random(5));
        var values = Enumerable.Range(0, 300).Select(t => Math.Sin(Math.Tau * t / Period) + noise.Sample());
        _file = _folder.Write("slow.txt", string.Join('\n', values));
    }

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_report_opens_on_the_axis_that_suits_it_and_its_buttons_work_by_keyboard_offline()
    {
        await using var tab = await Tab.Open(offline: true);
        var result = Run("run", "--preset paper --kernels arma --bases 8 --lines auto");
        var line = result.Averaged.Segments[0].Peaks.First(peak => peak.IsLine);
        await tab.Page.GotoAsync(new Uri(_folder["run/report.html"]).AbsoluteUri);

        await tab.Shows("#spectrum-1 [aria-pressed=true]", "Log frequency");
        Assert.Equal("log", await Plot<string>(tab, "spectrum-1", "layout.xaxis.type"));
        Assert.True(await Plot<bool>(tab, "spectrum-1", "data.every(trace => trace.x.every(x => x > 0))"));

        await tab.Press("Period");
        await tab.Press("Decibels");
        await tab.Shows("#spectrum-1 .xtitle", "period (samples)");
        await tab.Shows("#spectrum-1 .ytitle", "dB");
        Assert.Equal(Period, await Plot<double>(tab, "spectrum-1", "data.at(-1).x[0]"), 2.0);
        Assert.Equal(
            10 * Math.Log10(Math.Exp(line.LogPsd)),
            await Plot<double>(tab, "spectrum-1", "data.at(-1).y[0]"),
            1e-4
        );

        await tab.Page.Locator("#spectrum-1 [name=linear]").PressAsync("Space");
        await tab.Shows("#spectrum-1 .xtitle", "frequency");
        Assert.Equal("0,0.5", await Plot<string>(tab, "spectrum-1", "layout.xaxis.range.join()"));

        await tab.Page.Locator("#time-varying [name=period]").PressAsync("Enter");
        await tab.Shows("#time-varying .ytitle", "period (samples)");
        Assert.Equal(256, await Plot<double>(tab, "time-varying", "data[0].y[0]"));
        Assert.Equal(128, await Plot<int>(tab, "time-varying", "data[0].z.length"));
        Assert.Empty(tab.Errors);
    }

    [SkippableFact]
    public async Task Chains_that_no_round_asked_for_are_not_shown_as_done()
    {
        await using var tab = await Tab.Open();
        using var server = new SqliteServer();
        string[] models =
        [
            "--preset",
            "paper",
            "--bases",
            "4..60:8",
            "--chains",
            "3",
            "--max-segments",
            "1",
            "--max-iterations",
            "1000",
        ];
        server.Sde(["run", _file, .. models, "--id", "rounds", "--out", _folder["run"]]);
        var ran = Json.Read<SweepResult>(File.ReadAllBytes(_folder["run/result.json"])).Models.Sum(one => one.Chains);

        await tab.Page.GotoAsync($"{server.Url}/#/sweep/rounds");

        Assert.InRange(ran, 8, 23);
        await tab.Shows(".key span", $"{ran} done");
        await tab.Shows(".key span", $"{24 - ran} not needed");
        await tab.Picture("rounds");
    }

    [SkippableFact]
    public async Task The_form_shows_its_true_defaults_and_the_dashboard_has_arma_lines_and_the_views()
    {
        await using var tab = await Tab.Open();
        using var server = new SqliteServer();
        await tab.Page.GotoAsync($"{server.Url}/#/submit");
        await tab.Page.GetByLabel("File", new() { Exact = true }).SetInputFilesAsync(_file);
        var lines = tab.Page.GetByLabel("Lines");
        await Assertions.Expect(lines).ToHaveAttributeAsync("placeholder", "auto or none");
        await tab.Page.GetByLabel("Basis functions M").FillAsync("10,15");
        await tab.Page.GetByLabel("Preset").FillAsync("paper");
        await Assertions.Expect(lines).ToHaveAttributeAsync("placeholder", "none or auto");
        await lines.FillAsync("auto");
        await tab.Page.GetByLabel("Kernels").FillAsync("spline,arma");
        await tab.Page.GetByLabel("Chains a model").FillAsync("2");
        await tab.Page.GetByLabel("Iterations a chain").FillAsync("200");
        await tab.Press("Start the sweep");

        await tab.Shows("#findings", "Cycle of period");
        await tab.Shows("#time-varying", "over time");
        await tab.Shows("#kernels .xtick", "ARMA");
        for (var step = 0; step < 3; step++)
        {
            await tab.Page.Locator(".chains canvas").PressAsync("ArrowRight");
        }

        await tab.Shows("#chain", "ARMA, at most 15 coefficients, chain 1");
        await tab.Press("Period");
        await tab.Shows("#spectrum-1 .xtitle", "period (samples)");
        await tab.Picture("lines");
        Assert.Empty(tab.Errors);
    }

    [Theory]
    [InlineData("--preset paper --kernels arma --bases 4 --lines auto --band slow=0..0.05 --one-sided")]
    [InlineData("--preset paper --bases 5 --lines auto --likelihood whittle --peak-window 3 --peak-delta Infinity")]
    public void The_settings_of_a_report_ask_for_the_same_result(string options)
    {
        var first = Run("first", options);

        using var again = Child
            .Sde(["run", _file, .. SettingsText.Arguments(first.Settings), "--out", _folder["again"]])
            .Succeeds();

        Assert.Equal(File.ReadAllText(_folder["first/result.json"]), File.ReadAllText(_folder["again/result.json"]));
    }

    private static Task<T> Plot<T>(Tab tab, string figure, string property) =>
        tab.Page.EvaluateAsync<T>($"document.querySelector('#{figure} .plot').{property}");

    private SweepResult Run(string name, string options)
    {
        string[] arguments = [.. options.Split(' '), "--chains", "1", "--iterations", "200", "--out", _folder[name]];
        using var run = Child.Sde(["run", _file, .. arguments]).Succeeds();
        return Json.Read<SweepResult>(File.ReadAllText(_folder[$"{name}/result.json"]));
    }
}
