using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using SdeCluster.Coordinator;
using SdeCluster.Coordinator.Api;
using SdeCluster.Inference;

namespace SdeCluster.Hosting;

/// <summary>Starts the HTTP side of a coordinator, which leaves loopback only with a token.</summary>
public static class WebServer
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(4);

    public static ApiOptions Options(
        IEnumerable<string> urls,
        string? token,
        ClusterCertificates? certificates,
        bool insecure,
        Action<string> warn
    )
    {
        var options = new ApiOptions([.. urls.SelectMany(url => url.Split(';'))])
        {
            Token = token,
            Certificate = certificates?.Node,
        };
        foreach (var address in options.Urls.Select(Parse))
        {
            var exposed = !AccessGuard.IsLoopback(address.Host);
            if (address.Scheme == "https" && certificates is null)
            {
                throw new InvalidInputException(
                    "https needs a certificate. Make one with `sde certs DIR --host NAME`, and give --certs DIR."
                );
            }

            if (exposed && token is null && !insecure)
            {
                throw new InvalidInputException(
                    "Beyond loopback, the API needs a token. Give --certs, --token-file or SDE_TOKEN, or accept the risk with --insecure-network."
                );
            }

            if (exposed && token is not null && address.Scheme == "http" && !insecure)
            {
                warn(
                    "The token crosses the network in the clear. Use an https address in --urls, or a proxy that adds TLS."
                );
            }
        }

        return options;
    }

    /// <summary>Adds the addresses at which a reverse proxy offers the server.</summary>
    public static ApiOptions BehindProxy(ApiOptions options, IEnumerable<string> publicUrls, bool insecure)
    {
        static Uri Read(string text) =>
            Uri.TryCreate(text, UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
                ? url
                : throw new InvalidInputException(
                    "--public-url takes the address that browsers use, such as https://lab.example.org/sde."
                );

        List<Uri> urls = [.. publicUrls.Select(Read)];
        if (options.Token is null && !insecure && urls.Exists(url => !url.IsLoopback))
        {
            throw new InvalidInputException(
                "Behind a proxy, the API needs a token. Give --certs, --token-file or SDE_TOKEN. If the proxy itself checks who comes, give --insecure-network."
            );
        }

        return options with
        {
            PublicUrls = urls,
        };
    }

    /// <summary>Serves whichever actor system the member has at the time of each request.</summary>
    public static Task<WebApplication> Start(ApiOptions options, Membership membership) =>
        Start(options, () => membership.Node, membership.Services);

    internal static async Task<WebApplication> Start(
        ApiOptions options,
        Func<ClusterNode> node,
        CoordinatorServices process
    )
    {
        var server = ApiServer.Build(
            options,
            () => node().Sweeps(s_patience),
            () => node().CheckDatabase(),
            process.Events
        );
        try
        {
            await server.StartAsync();
            return server;
        }
        catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
        {
            await server.DisposeAsync();
            throw new InvalidInputException(
                $"Cannot listen on {string.Join(" and ", options.Urls)}: {error.GetBaseException().Message.TrimEnd('.')}. Choose another address.",
                error
            );
        }
    }

    private static BindingAddress Parse(string url)
    {
        try
        {
            var address = BindingAddress.Parse(url);
            var isWeb = address is { Scheme: "http" or "https", PathBase: "", IsUnixPipe: false, IsNamedPipe: false };
            return isWeb && address.Port is >= 0 and <= ushort.MaxValue ? address : throw new FormatException();
        }
        catch (FormatException error)
        {
            throw new InvalidInputException(
                $"--urls takes addresses such as {ApiOptions.DefaultUrl}, not '{url}'.",
                error
            );
        }
    }
}
