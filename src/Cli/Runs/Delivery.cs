using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Overviews;
using SdeCluster.Formats.Reports;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Runs;

/// <summary>What the user wants beyond the usual files and summary.</summary>
internal readonly record struct Wanted(bool Json, bool Draws)
{
    /// <summary>The series that have finished, without waiting for the rest.</summary>
    public bool Partial { get; init; }

    /// <summary>A command that started the sweep stays with it through a pause. One that only fetches it does not.</summary>
    public bool OutwaitsPause { get; init; } = true;
}

/// <summary>Writes a sweep's results into its folder, and tells the user what was found: in words, or as a line of JSON a series.</summary>
internal static class Delivery
{
    public static async Task<int> Deliver(
        ISweeps sweeps,
        SweepStatus status,
        RunFolder folder,
        Wanted wanted,
        CancellationToken cancellation
    )
    {
        var resume = Shell.Command(["resume", folder.Path, .. (sweeps as HttpSweeps)?.AccessOptions ?? []]);
        var json = wanted.Json;
        var cancelled = $"Sweep {status.Id} was cancelled. `{resume}` continues it from its checkpoints.";
        if (status.State == SweepState.Cancelled && (status.Study is not null || status.SeriesFinished == 0))
        {
            Messages.Error(cancelled);
            return ExitCode.Failure;
        }

        var (submission, record) = (folder.ReadSubmission(), RunRecord.Read(folder));
        var command = record.CommandToRepeat(
            status.Iterations > submission.Settings.ChainLength ? $"{resume} --iterations {status.Iterations}" : null
        );
        var results = new ResultFolder(sweeps.Results, status, submission, command)
        {
            WithDraws = wanted.Draws,

            Skipped = record.Skipped,
        };
        if (status.Study is null)
        {
            await new SeriesDelivery(results, status, new ToolWords(resume)).Deliver(folder.Path, json, cancellation);
        }
        else
        {
            var study = await results.WriteStudy(folder.Path, cancellation);
            Messages.Show(study, json, _ => StudyText.Markdown(study.Tables));
            if (study.Replicates.Sum(replicate => replicate.Missing.Count) is > 0 and var missing)
            {
                Messages.Warning(
                    $"{missing} chains or models failed and are left out. The first: {status.Problems[0].TrimEnd('.')}. `{resume}` tries them again."
                );
            }
        }

        SeriesDelivery.ReportFailures(status);
        if (status.SeriesFinished > 0 && !json)
        {
            var page = results.Overview is null ? Page.FileName : OverviewFiles.Index;
            Messages.Results([$"Results are in {folder.Path}; open {page} there to see them."]);
        }

        if (status.State == SweepState.Cancelled && !wanted.Partial)
        {
            Messages.Error(cancelled);
            return ExitCode.Failure;
        }

        return status.Series.Any(series => series.Error is not null) ? ExitCode.Failure : ExitCode.Success;
    }
}
