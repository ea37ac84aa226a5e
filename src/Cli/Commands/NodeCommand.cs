using System.CommandLine;
using SdeCluster.Hosting;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde node</c>: lends a machine's cores to a cluster.</summary>
internal static class NodeCommand
{
    public static Command Create()
    {
        var join = Options.List(
            "--join",
            $"The address that a coordinator advertises, or those of several. The usual port is {Endpoint.DefaultPort}.",
            "HOST:PORT"
        );
        join.Required = true;
        var member = new MemberOptions(coordinator: false);
        var command = new Command(
            "node",
            "Add this machine's cores to a cluster. It rejoins by itself after any failure."
        ).With([join, .. member.All]);
        command.SetAction((given, stopping) => member.Run(given, async log =>
                {
                    List<Endpoint> seeds =
                    [
                        .. given
                            .GetRequiredValue(join)
                            .Select(seed => Endpoint.Parse(join.Name, seed, Endpoint.DefaultPort)),
                    ];
                    var options = member.Read(given, log, seeds[0]);
                    using var database = new PostgresDatabase(member.Database(given));
                    await new Membership(options, database, seeds, log).Run(stopping);
                }));
        return command;
    }
}
