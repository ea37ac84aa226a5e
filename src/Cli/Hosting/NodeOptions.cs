using System.Globalization;
using Akka.Actor;
using SdeCluster.Cli.Security;
using SdeCluster.Inference;

namespace SdeCluster.Cli.Hosting;

/// <summary>A host and a TCP port. Port 0 is any free one.</summary>
internal sealed record Endpoint(string Host, int Port)
{
    public const int DefaultPort = 8751;

    private string Bracketed => Host.Contains(':') ? $"[{Host}]" : Host;

    public static Endpoint Of(Address address) => new(address.Host!.Trim('[', ']'), address.Port!.Value);

    /// <summary>Reads HOST or HOST:PORT. Members know each other by their exact addresses, so localhost gets one spelling.</summary>
    public static Endpoint Parse(string option, string text, int defaultPort)
    {
        var colon = text.LastIndexOf(':');
        var (host, port) =
            colon > text.LastIndexOf(']') ? (text[..colon], text[(colon + 1)..]) : (text, $"{defaultPort}");
        var bare = host.Trim('[', ']').ToLowerInvariant();
        return
            Uri.CheckHostName(bare) != UriHostNameType.Unknown
            && ushort.TryParse(port, CultureInfo.InvariantCulture, out var number)
            ? new(bare == "localhost" ? "127.0.0.1" : bare, number)
            : throw new InvalidInputException($"{option} takes HOST or HOST:PORT, such as 10.0.0.5:{DefaultPort}.");
    }

    /// <summary>Its address as another system sees it: the scheme says whether they use TLS.</summary>
    public Address From(ActorSystem system) =>
        ((ExtendedActorSystem)system).Provider.DefaultAddress.WithHost(Bracketed).WithPort(Port);

    public override string ToString() => $"{Bracketed}:{Port}";
}

/// <summary>How one process takes part. The defaults are a cluster of one, on loopback.</summary>
internal sealed record NodeOptions
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(4);

    public bool Verbose { get; init; }

    /// <summary>It can hold the coordinator singleton.</summary>
    public bool Coordinator { get; init; } = true;

    public Endpoint Bind { get; init; } = new("127.0.0.1", 0);

    /// <summary>The address that others use, if it is not the one it binds.</summary>
    public Endpoint? Advertise { get; init; }

    /// <summary>Where a local run shows its dashboard, if it does.</summary>
    public SdeCluster.Coordinator.Api.ApiOptions? Dashboard { get; init; }

    /// <summary>With these, every connection is mutual TLS.</summary>
    public ClusterCertificates? Certificates { get; init; }
}
