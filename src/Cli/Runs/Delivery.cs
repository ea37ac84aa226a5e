using SdeCluster.Cli.Terminal;
using SdeCluster.Coordinator;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Runs;

/// <summary>What the user wants beyond the usual files and summary.</summary>
internal readonly record struct Wanted(bool Json, bool Draws);

/// <summary>Writes an ended sweep's results into its folder, and tells the user what was found: in words, or as a line of JSON a series.</summary>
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
        var (resume, json) = ($"sde resume {Shell.Quote(folder.Path)}", wanted.Json);
        if (status.State == SweepState.Cancelled)
        {
            Messages.Error($"Sweep {status.Id} was cancelled. `{resume}` continues it from its checkpoints.");
            return ExitCode.Failure;
        }

        var (submission, record) = (folder.ReadSubmission(), RunRecord.Read(folder));
        var command = record.CommandToRepeat(
            status.Iterations > submission.Settings.Iterations ? $"{resume} --iterations {status.Iterations}" : null
        );
        var results = new ResultFolder(sweeps, status, submission, command)
        {
            WithDraws = wanted.Draws,
            Skipped = record.Skipped,
        };
        if (status.Study is null)
        {
            await foreach (var (name, result) in results.WriteSeries(folder.Path, cancellation))
            {
                var prefix = status.Series.Count > 1 ? $"{name}: " : "";
                Messages.Show(result, json, _ =>
                    prefix == ""
                        ? Findings.Lines(result)
                        : [prefix.TrimEnd(), .. Findings.Lines(result).Select(line => $"  {line}")]
                );
                result
                    .Warnings.ToList()
                    .ForEach(warning =>
                        Messages.Warning(prefix + warning.Replace("sde resume DIR", resume, StringComparison.Ordinal))
                    );
            }

            Messages.Results(
                results.Summary.Rows.Count > 1 && !json ? StatusText.Table(results.Summary).Prepend("") : []
            );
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

        foreach (var series in status.Series.Where(series => series.Error is not null))
        {
            Messages.Error($"{series.Name}: {series.Error}");
        }

        if (status.State == SweepState.Finished && !json)
        {
            Messages.Results([
                $"Results are in {folder.Path}; open {(status.Study is null && status.Series.Count > 1 ? "a series' " : "")}report.html there to see them.",
            ]);
        }

        return status.Series.Any(series => series.Error is not null) ? ExitCode.Failure : ExitCode.Success;
    }
}
