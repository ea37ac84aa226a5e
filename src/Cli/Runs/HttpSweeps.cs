using System.Diagnostics;
using System.Net;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using SdeCluster.Coordinator.Api;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Cli.Runs;

/// <summary>Works with a cluster through its API. Every request is safe to repeat, so outages are waited out, on each address in turn.</summary>
internal sealed class HttpSweeps : ISweeps, ISweepResults, IDisposable
{
    // A server that never answered is probably misnamed. One that did is probably restarting.
    private static readonly TimeSpan s_patienceAtFirst = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan s_patienceLater = TimeSpan.FromMinutes(10);

    private static readonly byte[] s_outageField = System.Text.Encoding.UTF8.GetBytes(
        $"\"{Problems.OutageField}\":true"
    );

    private readonly HttpClient _client;
    private readonly Uri[] _servers;
    private readonly Action<string> _note;
    private int _current;
    private bool _answered;

    public HttpSweeps(string servers, string? token, X509ChainPolicy? trust, Action<string> note)
    {
        Address = servers;
        _note = note;
        _servers =
        [
            .. servers
                .Split(',')
                .Select(server =>
                    Uri.TryCreate(server.TrimEnd('/') + SweepRoutes.Prefix + "/", UriKind.Absolute, out var url)
                    && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
                        ? url
                        : throw new InvalidInputException(
                            $"{Setting.Server} takes a URL such as {ApiOptions.DefaultUrl}, with no password or query."
                        )
                ),
        ];
        var handler = new SocketsHttpHandler
        {
            ConnectTimeout = s_patienceAtFirst,
            AllowAutoRedirect = false,
            UseProxy = !_servers.All(server => server.IsLoopback),
        };
        handler.SslOptions.CertificateChainPolicy = trust;
        _client = new(handler) { Timeout = Timeout.InfiniteTimeSpan };
        _client.DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);
    }

    public string Address { get; }

    public ISweepResults Results => this;

    /// <summary>The options that named the certificates or the token's file, for the commands that messages suggest.</summary>
    public IReadOnlyList<string> AccessOptions { get; init; } = [];

    /// <summary>False for a command that only looks, and should say at once that the database is away.</summary>
    public bool WaitsForDatabase { get; set; } = true;

    /// <summary>A command line that reaches this same server, for a message to suggest.</summary>
    public string Command(params string[] arguments) =>
        Shell.Command([.. arguments, "--server", Address, .. AccessOptions]);

    public Task<SweepStatus> Submit(Submission submission, CancellationToken cancellation) =>
        Submit(submission, default, cancellation);

    public Task<SweepStatus> Submit(Submission submission, SweepHandling handling, CancellationToken cancellation)
    {
        var body = Json.WriteBytes(submission);
        SettingsRules.Require(
            body.Length <= ApiServer.MostRequestBytes,
            $"The sweep takes {body.Length >> 20} MiB, and a server accepts {ApiServer.MostRequestBytes >> 20}. Submit fewer or shorter series at once."
        );
        return Read<SweepStatus>(HttpMethod.Post, $"sweeps{QueryOf(handling)}", cancellation, body);
    }

    public Task<SweepStatus> Handle(string sweep, SweepHandling handling, CancellationToken cancellation) =>
        Read<SweepStatus>(
            HttpMethod.Patch,
            $"{Route(sweep)}{QueryOf(handling with { Submitter = null })}",
            cancellation
        );

    public Task Delete(string sweep, CancellationToken cancellation) =>
        Send(HttpMethod.Delete, Route(sweep), null, cancellation);

    public Task<IReadOnlyList<SweepStatus>> List(SweepListing listing, CancellationToken cancellation)
    {
        var query = QueryOf(
            ("search", listing.Search),
            ("sort", Names.Of(listing.Sort)),
            ("reverse", listing.Reverse),
            ("offset", listing.Offset),
            ("limit", listing.Limit)
        );
        return Read<IReadOnlyList<SweepStatus>>(HttpMethod.Get, $"sweeps{query}", cancellation);
    }

    /// <summary>The latest first.</summary>
    public Task<IReadOnlyList<RecentEvent>> Events(int? limit, CancellationToken cancellation) =>
        Read<IReadOnlyList<RecentEvent>>(HttpMethod.Get, $"events{QueryOf(("limit", limit))}", cancellation);

    public Task<ClusterStatus> Cluster(CancellationToken cancellation) =>
        Read<ClusterStatus>(HttpMethod.Get, "cluster", cancellation);

    public Task<SweepStatus> Status(string sweep, CancellationToken cancellation) =>
        Read<SweepStatus>(HttpMethod.Get, Route(sweep), cancellation);

    public Task<Submission> Input(string sweep, CancellationToken cancellation) =>
        Read<Submission>(HttpMethod.Get, $"{Route(sweep)}/input", cancellation);

    public Task<SweepStatus> Pause(string sweep, CancellationToken cancellation) =>
        Read<SweepStatus>(HttpMethod.Post, $"{Route(sweep)}/pause", cancellation);

    public Task<SweepStatus> Cancel(string sweep, CancellationToken cancellation) =>
        Read<SweepStatus>(HttpMethod.Post, $"{Route(sweep)}/cancel", cancellation);

    public Task<SweepStatus> Resume(string sweep, Continuation continuation, CancellationToken cancellation)
    {
        var query = QueryOf(("iterations", continuation.Iterations), ("timeLimit", continuation.TimeLimit));
        return Read<SweepStatus>(HttpMethod.Post, $"{Route(sweep)}/resume{query}", cancellation);
    }

    public async Task<ReadOnlyMemory<byte>> Result(string sweep, int series, CancellationToken cancellation) =>
        await Send(HttpMethod.Get, $"{Route(sweep)}/results/{series + 1}", null, cancellation);

    public async Task<Preparation> Preparation(string sweep, int series, CancellationToken cancellation)
    {
        var stored = await Send(HttpMethod.Get, $"{Route(sweep)}/results/{series + 1}/preparation", null, cancellation);
        return StoredPreparation.Parser.ParseFrom(stored).Unpack();
    }

    public Task<SharedChanges> Shared(string sweep, CancellationToken cancellation) =>
        Read<SharedChanges>(HttpMethod.Get, $"{Route(sweep)}/shared", cancellation);

    public Task<IReadOnlyList<ReplicateResult>> Replicates(string sweep, CancellationToken cancellation) =>
        Read<IReadOnlyList<ReplicateResult>>(HttpMethod.Get, $"{Route(sweep)}/replicates", cancellation);

    public async Task<string> Draws(string sweep, int series, int chain, CancellationToken cancellation) =>
        System.Text.Encoding.UTF8.GetString(
            await Send(HttpMethod.Get, $"{Route(sweep)}/results/{series + 1}/draws/{chain + 1}", null, cancellation)
        );

    public void Dispose() => _client.Dispose();

    private static string Route(string sweep) =>
        Submission.IsId(sweep)
            ? $"sweeps/{sweep}"
            : throw new InvalidInputException($"'{sweep}' is not the id of a sweep. `sde list` shows the ids.");

    private static string QueryOf(SweepHandling handling) =>
        QueryOf(("priority", handling.Priority), ("notify", handling.Notify), ("submitter", handling.Submitter));

    private static string QueryOf(params (string Name, object? Value)[] fields)
    {
        var given = fields.Where(field => field.Value is not null);
        return "?" + string.Join('&', given.Select(field => $"{field.Name}={Uri.EscapeDataString($"{field.Value}")}"));
    }

    private static bool IsOfOutage(byte[] body) => body.AsSpan().IndexOf(s_outageField) >= 0;

    private static string DetailOf(byte[] body, HttpStatusCode status)
    {
        try
        {
            var problem = JsonElement.Parse(body);
            return problem.TryGetProperty(Problems.PartsField, out var parts)
                ? Message.Of(Json.Read<MessagePart[]>(parts.GetRawText()))
                : problem.GetProperty("detail").GetString()!;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return $"The server answered {(int)status} {status}. Check that {Setting.Server} names an sde coordinator.";
        }
    }

    private async Task<T> Read<T>(
        HttpMethod method,
        string route,
        CancellationToken cancellation,
        byte[]? body = null
    ) => Json.Read<T>(await Send(method, route, body, cancellation));

    private async Task<byte[]> Send(HttpMethod method, string route, byte[]? body, CancellationToken cancellation)
    {
        var (clock, told) = (Stopwatch.StartNew(), false);
        for (var attempt = 1; ; attempt++, _current = (_current + 1) % _servers.Length)
        {
            var (content, trouble, isOutage) = await Attempt(method, route, body, cancellation);
            if (content is not null)
            {
                return content;
            }

            if (isOutage && attempt >= _servers.Length && (!WaitsForDatabase || clock.Elapsed > s_patienceLater))
            {
                throw new IOException(trouble);
            }

            if (attempt >= _servers.Length && clock.Elapsed > (_answered ? s_patienceLater : s_patienceAtFirst))
            {
                throw new IOException(
                    $"Cannot reach {Address}: {trouble.TrimEnd('.')}. Check that `sde serve` is running there."
                );
            }

            if (!told && (told = _answered && clock.Elapsed > s_patienceAtFirst))
            {
                _note($"Waiting for {Address}: {trouble}");
            }

            await Task.Delay(500, cancellation);
        }
    }

    private async Task<(byte[]? Content, string Trouble, bool IsOutage)> Attempt(
        HttpMethod method,
        string route,
        byte[]? body,
        CancellationToken cancellation
    )
    {
        using var request = new HttpRequestMessage(method, new Uri(_servers[_current], route));
        request.Content = body is null
            ? null
            : new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } };
        using var stalled = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            stalled.CancelAfter(body is null ? TimeSpan.FromSeconds(30) : s_patienceLater);
            using var response = await _client.SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                stalled.Token
            );
            stalled.CancelAfter(s_patienceLater);
            var content = await response.Content.ReadAsByteArrayAsync(stalled.Token);
            _answered = true;
            return (int)response.StatusCode switch
            {
                < 300 => (content, "", false),
                < 500 => throw new InvalidInputException(DetailOf(content, response.StatusCode)),
                500 => throw new InvalidOperationException(DetailOf(content, response.StatusCode)),
                _ => (null, DetailOf(content, response.StatusCode), IsOfOutage(content)),
            };
        }
        catch (HttpRequestException error) when (error.InnerException is AuthenticationException refused)
        {
            throw new InvalidInputException(
                $"The certificate of {Address} is not trusted: {refused.Message.TrimEnd('.')}. Give the cluster's --certs, and use a name that `sde certs --host` listed.",
                error
            );
        }
        catch (Exception error)
            when (error is HttpRequestException or IOException or OperationCanceledException
                && !cancellation.IsCancellationRequested
            )
        {
            return (null, error is OperationCanceledException ? "It does not answer." : error.Message, false);
        }
    }
}
