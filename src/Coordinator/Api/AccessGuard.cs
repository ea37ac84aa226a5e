using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace SdeCluster.Coordinator.Api;

/// <summary>Lets a request through only from a client that holds the token, and never from another site's page.</summary>
internal sealed class AccessGuard(string? token, bool loopbackOnly)
{
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host.Trim('[', ']'), out var address) && IPAddress.IsLoopback(address));

    public Task Check(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        context.Response.Headers.XContentTypeOptions = "nosniff";

        // Without a token, a foreign name that resolves to this machine would give its site the run of the API.
        if (token is null && loopbackOnly && !IsLoopback(request.Host.Host))
        {
            return Problems.Write(context, 403, "This server answers only to localhost. To reach it by another name, give it a token.");
        }

        if (request.Headers.Origin is [var origin, ..] && !(Uri.TryCreate(origin, UriKind.Absolute, out var site) && site.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)))
        {
            return Problems.Write(context, 403, "Requests from another site's pages are refused.");
        }

        if (token is null || request.Path.StartsWithSegments("/health") || (request.Headers.Authorization is [{ } header] && header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase) && Matches(header[7..])))
        {
            return next(context);
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        return Problems.Write(context, 401, "This server needs its token. Give it with --certs, --token-file or SDE_TOKEN, or as 'Authorization: Bearer TOKEN'.");
    }

    // Hashes are compared, so that the time taken shows nothing of the token, not even its length.
    private bool Matches(string offered) =>
        CryptographicOperations.FixedTimeEquals(SHA256.HashData(Encoding.UTF8.GetBytes(offered)), SHA256.HashData(Encoding.UTF8.GetBytes(token!)));
}
