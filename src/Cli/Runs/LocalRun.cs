using System.Data.Common;
using SdeCluster.Cli.Hosting;
using SdeCluster.Cli.Terminal;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Storage;

namespace SdeCluster.Cli.Runs;

/// <summary>Runs a folder's sweep to its end in a cluster of one process. Starting and resuming are the same thing.</summary>
internal static class LocalRun
{
    public static async Task<int> Complete(
        RunFolder folder,
        Submission submission,
        RunRecord record,
        int? iterations,
        NodeOptions options,
        Wanted wanted,
        CancellationToken interrupted
    )
    {
        var resume = $"`sde resume {Shell.Quote(folder.Path)}`";
        try
        {
            record = record.Begin(options.Threads);
            record.Write(folder);
            var exitCode = await Run(folder, submission, iterations, options, wanted, interrupted);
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

    private static async Task<int> Run(
        RunFolder folder,
        Submission submission,
        int? iterations,
        NodeOptions options,
        Wanted wanted,
        CancellationToken interrupted
    )
    {
        using var database = new SqliteDatabase(folder.Path);
        var storageFailure = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var node = new ClusterNode(
            ClusterNode.Found(NodeSystem.Create(options, database)),
            options,
            database,
            failure => storageFailure.TrySetException(failure)
        );
        var sweeps = node.Sweeps(TimeSpan.FromMinutes(2));

        await using var dashboard = options.Dashboard is { } api ? await WebServer.Start(api, () => node) : null;

        async Task<int> Work()
        {
            await sweeps.Submit(submission, interrupted);
            await sweeps.Resume(submission.Id, iterations, interrupted);
            if (dashboard is not null)
            {
                Messages.Note($"Dashboard: {dashboard.Urls.First()}/#/sweep/{submission.Id}");
            }

            var status = await SweepProgress.Follow(sweeps, submission.Id, TimeSpan.FromMilliseconds(100), interrupted);
            return await Delivery.Deliver(sweeps, status, folder, wanted, interrupted);
        }

        try
        {
            return await await Task.WhenAny(Work(), storageFailure.Task);
        }
        catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
        {
            await node.Drain();
            throw;
        }
    }
}
