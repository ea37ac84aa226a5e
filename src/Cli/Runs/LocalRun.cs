using System.Data.Common;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Writing;
using SdeCluster.Hosting;
using SdeCluster.Protocol;
using SdeCluster.Storage;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Runs;

/// <summary>Runs a folder's sweep to its end in a cluster of one process. Starting and resuming are the same thing.</summary>
internal static class LocalRun
{
    public static async Task<int> Complete(
        RunFolder folder,
        Submission submission,
        RunRecord record,
        Continuation continuation,
        NodeOptions options,
        Wanted wanted,
        CancellationToken interrupted
    )
    {
        async Task<int> Work(ISweeps sweeps, string? dashboard)
        {
            await sweeps.Submit(submission, interrupted);
            await sweeps.Resume(submission.Id, continuation, interrupted);
            if (dashboard is not null)
            {
                Messages.Note($"Dashboard: {dashboard}/#/sweep/{submission.Id}");
            }

            var status = await new SweepFollower(sweeps, submission.Id, TimeSpan.FromMilliseconds(100)).Follow(
                interrupted
            );
            return await Delivery.Deliver(sweeps, status, folder, wanted, interrupted);
        }

        var resume = $"`sde resume {Shell.Quote(folder.Path)}`";
        try
        {
            record = record.Begin(options.Threads);
            record.Write(folder);
            var exitCode = await LocalCluster.Host(folder.Path, options, Work, interrupted);
            record.End().Write(folder);
            return exitCode;
        }
        catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
        {
            record.End().Write(folder);
            Messages.Note($"Interrupted. The work so far is saved: continue with {resume}.");
            return ExitCode.Interrupted;
        }
        catch (Exception error) when (error is StorageException or IOException or DbException)
        {
            Messages.Error(
                $"Cannot store the run in {folder.Path}: {error.Message.TrimEnd('.')}. What was saved before is intact. If the disk is full, make room; then continue with {resume}."
            );
            return ExitCode.Failure;
        }
    }
}
