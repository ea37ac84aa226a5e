using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde pause</c>, <c>cancel</c>, <c>priority</c> and <c>delete</c>.</summary>
internal static class ControlCommands
{
    public static IEnumerable<Command> Create() =>
        [
            Control(new Command("pause", "Checkpoint and stop a sweep's chains, until `sde resume`."), (call, id) =>
                call.Server.Pause(id, call.Stop)
            ),
            Control(new Command("cancel", "End a sweep without a result. Its checkpoints stay."), (call, id) =>
                call.Server.Cancel(id, call.Stop)
            ),
            Priority(),
            Delete(),
        ];

    private static Command Control(Command command, Func<ClientCommand, string, Task<SweepStatus>> request)
    {
        var id = ClientCommand.SweepId();
        command.Add(id);
        return ClientCommand.Of(command, async call =>
            call.Show(await request(call, call.Given.GetRequiredValue(id)), StatusText.Lines)
        );
    }

    private static Command Priority()
    {
        var level = new Argument<string>("LEVEL")
        {
            Description =
                $"low, normal, high, or from -{SweepHandling.HighestPriority} to {SweepHandling.HighestPriority}.",
        };
        var command = Control(
            new Command("priority", "Change a sweep's priority. Higher sweeps run first."),
            (call, id) =>
            {
                var priority = SweepHandling.ParsePriority(call.Given.GetRequiredValue(level));
                return call.Server.Handle(id, new SweepHandling(priority), call.Stop);
            }
        );
        command.Add(level);
        return command;
    }

    private static Command Delete()
    {
        var ids = new Argument<string[]>("ID")
        {
            Description = "The sweeps, as `sde list` shows them.",
            Arity = ArgumentArity.OneOrMore,
        };
        var yes = Options.Flag("--yes", "Do not ask first.");
        var command = new Command("delete", "Delete sweeps from a cluster for good, with their results.") { ids, yes };
        return ClientCommand.Of(command, async call =>
        {
            var sweeps = call.Given.GetRequiredValue(ids).Distinct().ToList();
            if (!call.Given.GetValue(yes))
            {
                await Confirm(call, sweeps);
            }

            foreach (var id in sweeps)
            {
                await call.Server.Delete(id, call.Stop);
                call.Show(new { Id = id, Deleted = true }, _ => [$"Deleted {id}."]);
            }
        });
    }

    private static async Task Confirm(ClientCommand call, List<string> ids)
    {
        foreach (var id in ids)
        {
            Messages.Note(StatusText.Lines(await call.Server.Status(id, call.Stop)).First());
        }

        Console.Error.Write(
            $"Delete {Wording.Count(ids.Count, "sweep")} for good, with all series, draws and results? [y/N] "
        );
        var answer = await Task.Run(Console.ReadLine).WaitAsync(call.Stop);
        if (answer is null)
        {
            Console.Error.WriteLine();
            throw new InvalidInputException(
                "Nobody answered, so nothing was deleted. Give --yes to delete without the question."
            );
        }

        SettingsRules.Require(answer.Trim().ToLowerInvariant() is "y" or "yes", "Nothing was deleted.");
    }
}
