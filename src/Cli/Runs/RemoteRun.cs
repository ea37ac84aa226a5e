using SdeCluster.Cli.Terminal;
using SdeCluster.Coordinator.Api;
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
        Messages.Show(status, json, _ => [status.Id]);
        Messages.Note(
            $"Sweep {status.Id} is {Names.Of(status.State)}. Fetch it with `{server.Command("results", status.Id, "--wait")}`."
        );
        return ExitCode.Success;
    }

    public static async Task<int> Complete(
        HttpSweeps server,
        string sweep,
        RunFolder folder,
        RunRecord record,
        Wanted wanted,
        CancellationToken interrupted
    )
    {
        var resume = $"`{Shell.Command(["resume", folder.Path, .. server.AccessOptions])}`";
        record = (record with { Server = server.Address }).Begin(threads: 0);
        record.Write(folder);
        try
        {
            Messages.Note($"Sweep {sweep} is on {server.Address}.");
            var status = wanted.Partial
                ? await server.Status(sweep, interrupted)
                : await SweepProgress.Follow(server, sweep, TimeSpan.FromMilliseconds(500), interrupted);

            // Until all are written the folder has only some, so the same command may be given again.
            record = record with { Partial = true };
            var exitCode = await Delivery.Deliver(server, status, folder, wanted, interrupted);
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
}
