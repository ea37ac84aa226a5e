using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using SdeCluster.Hosting;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>A mock node that presents a certificate and accepts any in return.</summary>
internal sealed class Impostor(string certs) : IDisposable
{
    private readonly ActorSystem _system = ActorSystem.Create(
        "sde",
        BootstrapSetup
            .Create()
            .WithConfig(
                ConfigurationFactory
                    .ParseString(
                        """
                        akka { loglevel = OFF, stdout-loglevel = OFF, actor.provider = remote }
                        akka.remote.dot-netty.tcp { hostname = "127.0.0.1", port = 0, enable-ssl = on }
                        """
                    )
                    .WithFallback(SchemaSerializer.Configuration)
            )
            .And(new DotNettySslSetup(new ClusterCertificates(certs).Node, true, true, false, (_, _, _, _, _) => true))
    );

    public bool IsWelcomedAt(string address)
    {
        var greeting = _system
            .ActorSelection($"akka.ssl.tcp://sde@{address}/user/door")
            .Ask<Welcome>(Compatibility.Hello, TimeSpan.FromSeconds(6));
        return Task.WhenAny(greeting).GetAwaiter().GetResult().IsCompletedSuccessfully;
    }

    public void Dispose() => _system.Dispose();
}
