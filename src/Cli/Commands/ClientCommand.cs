using System.CommandLine;
using SdeCluster.Cli.Runs;
using SdeCluster.Cli.Terminal;

namespace SdeCluster.Cli.Commands;

/// <summary>What a command that talks to a coordinator has to work with.</summary>
internal sealed record ClientCommand(ParseResult Given, HttpSweeps Server, bool Json, CancellationToken Stop)
{
    public static Argument<string> SweepId() => new("ID") { Description = "The sweep, as `sde list` shows it." };

    /// <summary>Gives a command the options that find the server, and its action.</summary>
    public static Command Of(Command command, Func<ClientCommand, Task> action)
    {
        var client = new ClientOptions();
        command
            .With(client.All)
            .SetAction(
                async (given, stop) =>
                {
                    using var server = client.Connect(given);
                    await action(new ClientCommand(given, server, given.GetValue(client.Json), stop));
                }
            );
        return command;
    }

    public void Show<T>(T value, Func<T, IEnumerable<string>> describe) => Messages.Show(value, Json, describe);
}
