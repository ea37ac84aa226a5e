using Akka.Actor;
using SdeCluster.Cli.Hosting;
using SdeCluster.Cli.Terminal;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Storage;

namespace SdeCluster.Cli.Runs;

/// <summary>Runs a folder's sweep to its end in a cluster of one process. Starting and resuming are the same thing.</summary>
internal static class LocalRun
{
    public static async Task<int> Complete(RunFolder folder, Submission submission, RunRecord record, int? iterations, NodeOptions options, CancellationToken interrupted)
    {
        var resume = $"`sde resume {Shell.Quote(folder.Path)}`";
        record = record.Begin(options.Threads);
        record.Write(folder);
        using var database = new SqliteDatabase(folder.Path);
        using var node = new ClusterNode(options, database);
        var storageFailure = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        Action<StorageException> onFailure = failure => storageFailure.TrySetException(failure);
        node.System.ActorOf(Props.Create(() => new StorageWatcher(onFailure)));

        async Task<int> Work()
        {
            await node.Sweeps.Submit(submission, interrupted);
            await node.Sweeps.Resume(submission.Id, iterations, interrupted);
            var status = await SweepProgress.Follow(node.Sweeps, submission.Id, TimeSpan.FromMilliseconds(100), interrupted);
            return await Delivery.Deliver(node.Sweeps, status, folder, interrupted);
        }

        try
        {
            var exitCode = await await Task.WhenAny(Work(), storageFailure.Task);
            record.End().Write(folder);
            return exitCode;
        }
        catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
        {
            await node.Drain();
            record.End().Write(folder);
            Messages.Note($"Interrupted. The work so far is saved: continue with {resume}.");
            return ExitCode.Interrupted;
        }
        catch (Exception error) when (error is StorageException or IOException)
        {
            Messages.Error($"Cannot store the run in {folder.Path}: {error.Message.TrimEnd('.')}. What was saved before is intact. If the disk is full, make room; then continue with {resume}.");
            return ExitCode.Failure;
        }
    }
}
