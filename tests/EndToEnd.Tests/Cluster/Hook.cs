using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>A receiver of notifications, on loopback. It redirects /hooks/moved to a path that is not allowed.</summary>
internal sealed class Hook : IDisposable
{
    private readonly HttpListener _listener = new();

    public Hook()
    {
        _listener.Prefixes.Add($"{Url}/");
        _listener.Start();
        _ = Task.Run(Answer);
    }

    public string Url { get; } = $"http://127.0.0.1:{Needs.Port()}";

    public int Status { get; set; } = 200;

    public ConcurrentQueue<(string Path, int Status, JsonNode Body)> Posts { get; } = [];

    public void Dispose() => _listener.Close();

    private async Task Answer()
    {
        while (_listener.IsListening)
        {
            var call = await _listener.GetContextAsync();
            var path = call.Request.Url.AbsolutePath;
            var status = path == "/hooks/moved" ? 307 : Status;
            Posts.Enqueue((path, status, await JsonNode.ParseAsync(call.Request.InputStream)));
            call.Response.StatusCode = status;
            call.Response.RedirectLocation = "/elsewhere";
            call.Response.Close();
        }
    }
}
