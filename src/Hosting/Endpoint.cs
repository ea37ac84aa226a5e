using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using SdeCluster.Inference;

namespace SdeCluster.Hosting;

/// <summary>A host and a TCP port. Port 0 is any free one.</summary>
public sealed record Endpoint(string Host, int Port)
{
    public const int DefaultPort = 8751;

    private string Bracketed => Host.Contains(':') ? $"[{Host}]" : Host;

    internal static Endpoint Of(Address address) => new(address.Host!.Trim('[', ']'), address.Port!.Value);

    /// <summary>Reads HOST or HOST:PORT. Members know each other by their exact addresses, so localhost gets one spelling.</summary>
    public static Endpoint Parse(string option, string text, int defaultPort)
    {
        var colon = text.LastIndexOf(':');
        var hasPort = colon > text.LastIndexOf(']');
        var host = (hasPort ? text[..colon] : text).Trim('[', ']').ToLowerInvariant();
        var portText = hasPort ? text[(colon + 1)..] : $"{defaultPort}";
        if (
            Uri.CheckHostName(host) == UriHostNameType.Unknown
            || !ushort.TryParse(portText, CultureInfo.InvariantCulture, out var port)
        )
        {
            throw new InvalidInputException($"{option} takes HOST or HOST:PORT, such as 10.0.0.5:{DefaultPort}.");
        }

        return new Endpoint(host == "localhost" ? "127.0.0.1" : host, port);
    }

    /// <summary>Its address as another system sees it: the scheme says whether they use TLS.</summary>
    internal Address From(ActorSystem system) =>
        ((ExtendedActorSystem)system).Provider.DefaultAddress.WithHost(Bracketed).WithPort(Port);

    /// <summary>Whether nothing listens on this port of loopback.</summary>
    public bool IsFreeOnLoopback()
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, Port);
            listener.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    /// <summary>The address of this machine from which this endpoint is reached.</summary>
    public string LocalAddressTowards()
    {
        try
        {
            var target = Dns.GetHostAddresses(Host).OrderBy(address => address.AddressFamily).First();
            using var socket = new Socket(target.AddressFamily, SocketType.Dgram, ProtocolType.Udp);

            // Connecting a datagram socket sends nothing; it only asks the routing table.
            socket.Connect(target, Port);
            return ((IPEndPoint)socket.LocalEndPoint!).Address.ToString();
        }
        catch (SocketException error)
        {
            throw new InvalidInputException(
                $"Cannot find a route to {this}: {error.Message}. Check --join, or give --bind to wait for it.",
                error
            );
        }
    }

    public override string ToString() => $"{Bracketed}:{Port}";
}
