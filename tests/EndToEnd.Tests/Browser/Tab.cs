using System.Collections.Concurrent;
using Microsoft.Playwright;
using SdeCluster.EndToEnd.Tests.Cluster;

namespace SdeCluster.EndToEnd.Tests.Browser;

/// <summary>A page in the machine's Chromium, which remembers its errors and its requests.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private IPlaywright _playwright;
    private IBrowser _browser;

    public IPage Page { get; private set; }

    public ConcurrentQueue<string> Errors { get; } = [];

    public ConcurrentQueue<string> Requests { get; } = [];

    public static async Task<Tab> Open(bool offline = false)
    {
        var (chromium, tab) = (Needs.Program("chromium"), new Tab());
        Assertions.SetDefaultExpectTimeout((float)Child.Patience.TotalMilliseconds);
        tab._playwright = await Playwright.CreateAsync();
        tab._browser = await tab._playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,
                Args = ["--disable-quic", "--no-proxy-server", "--enable-unsafe-swiftshader"],
            }
        );
        tab.Page = await tab._browser.NewPageAsync(
            new()
            {
                Offline = offline,
                ViewportSize = new() { Width = 1240, Height = 900 },
            }
        );
        tab.Page.SetDefaultTimeout((float)Child.Patience.TotalMilliseconds);
        tab.Page.Console += (_, message) => tab.Note(message.Type == "error" ? message.Text : null);
        tab.Page.PageError += (_, error) => tab.Note(error);
        tab.Page.Dialog += (_, dialog) => tab.Note($"A script opened a dialog: {dialog.Message}");
        tab.Page.Request += (_, request) => tab.Requests.Enqueue(request.Url);
        return tab;
    }

    public Task Shows(string selector, string text) =>
        Assertions.Expect(Page.Locator(selector).Filter(new() { HasText = text }).First).ToBeVisibleAsync();

    /// <summary>By keyboard.</summary>
    public Task Press(string button) =>
        Page.GetByRole(AriaRole.Button, new() { Name = button }).First.PressAsync("Enter");

    /// <summary>With SDE_SCREENSHOTS set to a folder, saves the page there, wide and narrow, for a person to look at.</summary>
    public async Task Picture(string name)
    {
        foreach (var width in Environment.GetEnvironmentVariable("SDE_SCREENSHOTS") is null ? [] : new[] { 400, 1240 })
        {
            await Page.SetViewportSizeAsync(width, 900);
            await Task.Delay(1500);
            await Page.ScreenshotAsync(
                new()
                {
                    Path = Path.Combine(Environment.GetEnvironmentVariable("SDE_SCREENSHOTS"), $"{name}-{width}.png"),
                    FullPage = true,
                }
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
    }

    private void Note(string error)
    {
        if (error is not null)
        {
            Errors.Enqueue(error);
        }
    }
}
