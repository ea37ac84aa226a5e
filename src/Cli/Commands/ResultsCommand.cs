using System.CommandLine;
using SdeCluster.Cli.Runs;
using SdeCluster.Cli.Terminal;
using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde results</c>: fetches a cluster's sweep into a folder.</summary>
internal static class ResultsCommand
{
    public static Command Create()
    {
        var id = ClientCommand.SweepId();
        var output = new OutputOptions();
        var client = new ClientOptions();
        var wait = Options.Flag("--wait", "Wait for the sweep to finish, unless it is paused.");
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
                var wanted = client.Wanted(given) with
                {
                    Partial = given.GetValue(partial) && !given.GetValue(wait),
                    OutwaitsPause = false,
                };
                CheckForResults(sweeps, status, wanted.Partial, given.GetValue(wait));
                var submission = await sweeps.Input(status.Id, stop);
                using var folder = output.Claim(given, submission, sweeps.Address);
                return await RemoteRun.Complete(sweeps, status, folder, RunRecord.Read(folder), wanted, stop);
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
        var progress = SweepFollower.Describe(status, sayPaused: false);
        var resume = $"`{sweeps.Command("resume", status.Id)}` continues it from its checkpoints.";
        if (status.State == SweepState.Paused)
        {
            // A wait ends alike whether the pause came before it or during it.
            var paused = $"Sweep {status.Id} is paused, so it will not finish by itself: {progress}. {resume}{ofSome}";
            throw waits ? new InvalidOperationException(paused) : new InvalidInputException(paused);
        }

        SettingsRules.Require(
            status.Ended is not null || waits,
            $"Sweep {status.Id} is still running: {progress}. Add --wait to wait for it.{ofSome}"
        );
        SettingsRules.Require(
            status.State != SweepState.Cancelled,
            $"Sweep {status.Id} was cancelled{(hasSome ? "" : ", so it has no results")}. {resume}{ofSome}"
        );
    }
}
