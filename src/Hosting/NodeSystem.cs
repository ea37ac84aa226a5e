using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Persistence.Sql;
using Akka.Persistence.Sql.Config;
using Akka.Remote.Transport.DotNetty;
using SdeCluster.Coordinator;
using SdeCluster.Protocol.Serialization;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Hosting;

/// <summary>Configures and creates a process's actor system. No secret enters the configuration, which can be logged.</summary>
internal static class NodeSystem
{
    public const string Name = "sde";

    private const int SharedJournalWriters = 3;

    public static ActorSystem Create(NodeOptions options, IDatabase database)
    {
        using var shared = new StreamReader(typeof(NodeSystem).Assembly.GetManifestResourceStream("akka.conf")!);
        var advertised = options.Advertise ?? options.Bind;
        var verbose = options.ActorLog is not null;
        var logger = verbose ? $"\"{SchemaSerializer.NameOf(typeof(WriterLogger))}\"" : "";
        var journalWriters = database.Shared ? SharedJournalWriters : 1;
        var createsTables = options.Coordinator && database.Shared;
        var coordinatorRole = options.Coordinator ? CoordinatorHosting.Role : "";
        var portRole = options.Bind.Port == 0 ? CoordinatorHosting.AnyPortRole : "";
        var roles = string.Join(", ", new[] { coordinatorRole, portRole }.Where(role => role != ""));
        var config = ConfigurationFactory
            .ParseString(
                $$"""
                akka {
                  loglevel = {{(verbose ? "INFO" : "OFF")}}
                  loggers = [{{logger}}]
                  remote.dot-netty.tcp {
                    hostname = "{{options.Bind.Host}}"
                    port = {{options.Bind.Port}}
                    public-hostname = "{{advertised.Host}}"
                    public-port = {{advertised.Port}}
                    enable-ssl = {{Switch(options.Certificates is not null)}}
                  }
                  cluster.roles = [{{roles}}]
                  cluster.log-info = {{Switch(verbose)}}
                  persistence.journal.sql { parallelism = {{journalWriters}}, auto-initialize = {{Switch(
                    createsTables
                )}} }
                  persistence.snapshot-store.sql.auto-initialize = {{Switch(createsTables)}}
                }
                """
            )
            .WithFallback(shared.ReadToEnd())
            .WithFallback(SchemaSerializer.Configuration)
            .WithFallback(RefusingSerializer.Configuration)
            .WithFallback(SqlPersistence.DefaultConfiguration)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig());
        var setup = BootstrapSetup.Create().WithConfig(config).And(new DataOptionsSetup(database.Options));
        if (options.ActorLog is { } writer)
        {
            setup = setup.And(new WriterLogger.Destination(writer));
        }

        if (options.Certificates is { } certificates)
        {
            setup = setup.And(
                new DotNettySslSetup(
                    certificates.Node,
                    suppressValidation: false,
                    requireMutualAuthentication: true,
                    validateCertificateHostname: false,
                    (peer, _, _, _, _) => certificates.Trusts(peer)
                )
            );
        }

        return ActorSystem.Create(Name, setup);
    }

    private static string Switch(bool on) => on ? "on" : "off";
}
