using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Runs;

/// <summary>Follows a sweep on a cluster and fetches its results. The sweep does not depend on its client.</summary>
internal static class RemoteRun
{
    public static int Detach(HttpSweeps server, SweepStatus status, bool json)
    {
        var resume = $"`{server.Command("resume", status.Id)}`";
        var fetch = $"`{server.Command("results", status.Id, "--wait")}`";
        var afresh = $"To start afresh, first give `{server.Command("delete", status.Id)}`.";
        Messages.Show(status, json, _ => [status.Id]);
        switch (status.State)
        {
            case SweepState.Cancelled:
                Messages.Error(
                    $"Sweep {status.Id} was submitted before, and cancelled. {resume} continues it from its checkpoints. {afresh}"
                );
                return ExitCode.Failure;
            case SweepState.Failed:
                Messages.Error(
                    $"Sweep {status.Id} was submitted before, and failed. `{server.Command("status", status.Id)}` says why, and {resume} tries it again. {afresh}"
                );
                return ExitCode.Failure;
            case SweepState.Paused:
                Messages.Note($"Sweep {status.Id} is paused. Continue it with {resume}, then fetch it with {fetch}.");
                return ExitCode.Success;
            default:
                Messages.Note($"Sweep {status.Id} is {Names.Of(status.State)}. Fetch it with {fetch}.");
                return ExitCode.Success;
        }
    }

    public static async Task<int> Complete(
        HttpSweeps server,
        SweepStatus asked,
        RunFolder folder,
        RunRecord record,
        Wanted wanted,
        CancellationToken interrupted
    )
    {
        var sweep = asked.Id;
        var resume = $"`{Shell.Command(["resume", folder.Path, .. server.AccessOptions])}`";
        record = (record with { Server = server.Address }).Begin(threads: 0);
        record.Write(folder);
        try
        {
            Messages.Note($"Sweep {sweep} is on {server.Address}.");
            var progress = new SweepFollower(server, sweep, TimeSpan.FromMilliseconds(500))
            {
                WhenPaused =
                    $"Sweep {sweep} is paused. This command waits for it, and `{server.Command("resume", sweep)}` continues it.",
                OutwaitsPause = wanted.OutwaitsPause,
            };
            var status = wanted.Partial ? await server.Status(sweep, interrupted) : await progress.Follow(interrupted);
            CheckIsSame(asked, status);
            if (status.State == SweepState.Paused && !wanted.Partial)
            {
                Messages.Error(
                    $"Sweep {sweep} has been paused, so it will not finish by itself. {resume} continues it, and fetches its results."
                );
                return ExitCode.Failure;
            }

            // Until all are written the folder has only some, so the same command may be given again.
            record = record with { Partial = true };
            var exitCode = await Delivery.Deliver(server, status, folder, wanted, interrupted);
            CheckIsSame(asked, await server.Status(sweep, interrupted));
            record = record with { Partial = status.Series.Any(series => !series.Published) };
            return exitCode;
        }
        catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
        {
            Messages.Note(
                $"The sweep goes on without this client. Come back to it with {resume}, or end it with `{server.Command("cancel", sweep)}`."
            );
            return ExitCode.Interrupted;
        }
        finally
        {
            record.End().Write(folder);
        }
    }

    // A client that slept through a deletion finds the id in use, as if nothing had happened.
    private static void CheckIsSame(SweepStatus asked, SweepStatus now)
    {
        if (now.Submitted != asked.Submitted)
        {
            throw new InvalidOperationException(
                $"Sweep {asked.Id} was deleted while this command waited, and another has its id now. Submit yours again under a new id."
            );
        }
    }
}
