using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace SdeCluster.Coordinator.Api;

/// <summary>Lets a request through only from a client that holds the token, and never from another site's page.</summary>
internal sealed class AccessGuard(ApiOptions options)
{
    private readonly string? _token = options.Token;
    private readonly bool _loopbackOnly = options.LoopbackOnly;

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host.Trim('[', ']'), out var address) && IPAddress.IsLoopback(address));

    public Task Check(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        context.Response.Headers.XContentTypeOptions = "nosniff";

        // Without a token, a foreign name that resolves to this machine would give its site the run of the API.
        if (_token is null && _loopbackOnly && !IsLoopback(request.Host.Host) && !IsPublicHost(request.Host.Host))
        {
            return Problems.Write(
                context,
                403,
                "This server answers only to localhost. To reach it by another name, give it a token."
            );
        }

        if (request.Headers.Origin is [var origin, ..] && !IsOwn(origin, request))
        {
            return Problems.Write(
                context,
                403,
                "Requests from another site's pages are refused. If this is the dashboard behind a reverse proxy, give its address to `sde serve --public-url`."
            );
        }

        if (_token is null || request.Path.StartsWithSegments("/health") || HasToken(request))
        {
            return next(context);
        }

        if (request.Path == "/" || request.Path == "/login")
        {
            return SignIn(context);
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        return Problems.Write(
            context,
            401,
            "This server needs its token. Give it with --certs, --token-file or SDE_TOKEN, or as 'Authorization: Bearer TOKEN'."
        );
    }

    // Hashes are compared, so that the time taken shows nothing of the token, not even its length.
    private static bool Same(string? offered, string expected) =>
        CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(offered ?? "")),
            SHA256.HashData(Encoding.UTF8.GetBytes(expected))
        );

    // Cookies ignore ports, so each server on a host has its own.
    private static string CookieName(HttpRequest request) => $"sde-{request.Host.Port}";

    private bool IsPublicHost(string host) =>
        options.PublicUrls.Any(url => url.IdnHost.Equals(host, StringComparison.OrdinalIgnoreCase));

    private bool IsOwn(string? origin, HttpRequest request)
    {
        if (!Uri.TryCreate(origin, UriKind.Absolute, out var site))
        {
            return false;
        }

        // A proxy may rewrite Host, but the browser knows whose page it is. Its word counts only with a token, since a
        // foreign name that resolves to the proxy is an origin of its own, and gets no cookie.
        var browserVouches = _token is not null && request.Headers["Sec-Fetch-Site"] == "same-origin";
        return browserVouches
            || site.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
            || options.PublicUrls.Any(url =>
                (url.Scheme, url.IdnHost, url.Port) == (site.Scheme, site.IdnHost, site.Port)
            );
    }

    // A browser keeps a value derived from the token, which outlives restarts and works on every coordinator.
    private string Session() =>
        Convert.ToHexString(HMACSHA256.HashData(Encoding.UTF8.GetBytes(_token!), "dashboard"u8));

    private bool HasToken(HttpRequest request) =>
        (
            request.Headers.Authorization is [{ } header]
            && header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase)
            && Same(header[7..], _token!)
        ) || Same(request.Cookies[CookieName(request)], Session());

    private async Task SignIn(HttpContext context)
    {
        var request = context.Request;
        var tried =
            HttpMethods.IsPost(request.Method)
            && request is { ContentType: "application/x-www-form-urlencoded", ContentLength: < 1000 };
        if (tried && Same((await request.ReadFormAsync())["token"].ToString().Trim(), _token!))
        {
            context.Response.Cookies.Append(
                CookieName(request),
                Session(),
                new()
                {
                    HttpOnly = true,
                    SameSite = SameSiteMode.Strict,
                    Secure =
                        request.IsHttps
                        || request.Headers.Origin.ToString().StartsWith("https:", StringComparison.Ordinal),
                }
            );
            context.Response.Redirect(".");
            return;
        }

        var page = Dashboard
            .DashboardRoutes.PageNamed("login.html")
            .Replace("<!--refusal-->", tried ? "That is not the token." : "", StringComparison.Ordinal);
        await Results.Text(page, "text/html; charset=utf-8", statusCode: 401).ExecuteAsync(context);
    }
}
