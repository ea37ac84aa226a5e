using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace SdeCluster.Coordinator.Api;

/// <summary>Lets a request through only from a client that holds the token, and never from another site's page.</summary>
internal sealed class AccessGuard(string? token, bool loopbackOnly)
{
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host.Trim('[', ']'), out var address) && IPAddress.IsLoopback(address));

    public Task Check(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        context.Response.Headers.XContentTypeOptions = "nosniff";

        // Without a token, a foreign name that resolves to this machine would give its site the run of the API.
        if (token is null && loopbackOnly && !IsLoopback(request.Host.Host))
        {
            return Problems.Write(
                context,
                403,
                "This server answers only to localhost. To reach it by another name, give it a token."
            );
        }

        if (
            request.Headers.Origin is [var origin, ..]
            && !(
                Uri.TryCreate(origin, UriKind.Absolute, out var site)
                && site.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            return Problems.Write(context, 403, "Requests from another site's pages are refused.");
        }

        if (token is null || request.Path.StartsWithSegments("/health") || HasToken(request))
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

    // A browser keeps a value derived from the token, which outlives restarts and works on every coordinator.
    private string Session() => Convert.ToHexString(HMACSHA256.HashData(Encoding.UTF8.GetBytes(token!), "dashboard"u8));

    private bool HasToken(HttpRequest request) =>
        (
            request.Headers.Authorization is [{ } header]
            && header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase)
            && Same(header[7..], token!)
        ) || Same(request.Cookies[CookieName(request)], Session());

    private async Task SignIn(HttpContext context)
    {
        var request = context.Request;
        var tried =
            HttpMethods.IsPost(request.Method)
            && request is { ContentType: "application/x-www-form-urlencoded", ContentLength: < 1000 };
        if (tried && Same((await request.ReadFormAsync())["token"].ToString().Trim(), token!))
        {
            context.Response.Cookies.Append(
                CookieName(request),
                Session(),
                new()
                {
                    HttpOnly = true,
                    SameSite = SameSiteMode.Strict,
                    Secure = request.IsHttps,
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
