using System.CommandLine;
using SdeCluster.Cli.Runs;
using SdeCluster.Cli.Terminal;
using SdeCluster.Coordinator.Api;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde list</c>, <c>status</c>, <c>pause</c>, <c>cancel</c> and <c>results</c>.</summary>
internal static class ClientCommands
{
    public static IEnumerable<Command> Create() =>
        [
            List(),
            Status(),
            Control("pause", "Checkpoint and stop a sweep's chains, until `sde resume`.", (sweeps, id, stop) =>
                sweeps.Pause(id, stop)
            ),
            Control("cancel", "End a sweep without a result. Its checkpoints stay.", (sweeps, id, stop) =>
                sweeps.Cancel(id, stop)
            ),
            Results(),
        ];

    private static Argument<string> SweepId() => new("ID") { Description = "The sweep, as `sde list` shows it." };

    private static Command List() =>
        Asking(new("list", "List a cluster's sweeps."), async (given, sweeps, json, stop) =>
            Messages.Show(await sweeps.List(stop), json, StatusText.Table)
        );

    private static Command Status()
    {
        var id = new Argument<string?>("ID")
        {
            Description = "The sweep. Without it, the nodes are shown.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        return Asking(
            new("status", "Show a sweep's progress, or the cluster's nodes.") { id },
            async (given, sweeps, json, stop) =>
            {
                if (given.GetValue(id) is { } sweep)
                {
                    Messages.Show(await sweeps.Status(sweep, stop), json, StatusText.Lines);
                }
                else
                {
                    Messages.Show(await sweeps.Cluster(stop), json, StatusText.Table);
                }
            }
        );
    }

    private static Command Control(
        string name,
        string description,
        Func<HttpSweeps, string, CancellationToken, Task<SweepStatus>> request
    )
    {
        var id = SweepId();
        return Asking(new(name, description) { id }, async (given, sweeps, json, stop) =>
            Messages.Show(await request(sweeps, given.GetRequiredValue(id), stop), json, StatusText.Lines)
        );
    }

    private static Command Results()
    {
        var (id, output, client) = (SweepId(), new OutputOptions(), new ClientOptions());
        var wait = Options.Flag("--wait", "Wait for the sweep to finish.");
        var partial = Options.Flag("--partial", "Fetch the series that have finished, though the sweep has not.");
        var command = new Command("results", "Fetch a sweep's results into a folder.") { id }.With([
            .. output.All,
            wait,
            partial,
            client.Draws,
            .. client.All,
        ]);
        command.SetAction(
            async (given, stop) =>
            {
                using var sweeps = client.Connect(given);
                var status = await sweeps.Status(given.GetRequiredValue(id), stop);
                var wanted = client.Wanted(given) with { Partial = given.GetValue(partial) && !given.GetValue(wait) };
                CheckForResults(sweeps, status, wanted.Partial, given.GetValue(wait));
                var submission = await sweeps.Input(status.Id, stop);
                using var folder = output.Claim(given, submission, sweeps.Address);
                return await RemoteRun.Complete(sweeps, status.Id, folder, RunRecord.Read(folder), wanted, stop);
            }
        );
        return command;
    }

    private static void CheckForResults(HttpSweeps sweeps, SweepStatus status, bool takesSome, bool waits)
    {
        var hasSome = status is { SeriesFinished: > 0, Study: null };
        if (hasSome && takesSome)
        {
            return;
        }

        var ofSome = hasSome ? $" --partial fetches the {status.SeriesFinished} series that it has finished." : "";
        SettingsRules.Require(
            status.Ended is not null || waits,
            $"Sweep {status.Id} is still {Names.Of(status.State)}: {SweepProgress.Describe(status, sayPaused: false)}. Add --wait to wait for it.{ofSome}"
        );
        SettingsRules.Require(
            status.State != SweepState.Cancelled,
            $"Sweep {status.Id} was cancelled{(hasSome ? "" : ", so it has no results")}. `{sweeps.Command("resume", status.Id)}` continues it from its checkpoints.{ofSome}"
        );
    }

    private static Command Asking(Command command, Func<ParseResult, HttpSweeps, bool, CancellationToken, Task> action)
    {
        var client = new ClientOptions();
        command
            .With(client.All)
            .SetAction(
                async (given, stop) =>
                {
                    using var sweeps = client.Connect(given);
                    await action(given, sweeps, given.GetValue(client.Json), stop);
                }
            );
        return command;
    }
}
