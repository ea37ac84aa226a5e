using SdeCluster.Cli.Terminal;
using SdeCluster.Coordinator;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Cli.Runs;

/// <summary>Writes a finished sweep's results into a folder, and tells the user what was found: in words, or as a line of JSON a series.</summary>
internal static class Delivery
{
    public static async Task<int> Deliver(ISweeps sweeps, SweepStatus status, RunFolder folder, bool json, CancellationToken cancellation)
    {
        await (status.Study is null ? DeliverSeries(sweeps, status, folder, json, cancellation) : DeliverStudy(sweeps, status, folder, json, cancellation));
        foreach (var series in status.Series.Where(series => series.Error is not null))
        {
            Messages.Error($"{series.Name}: {series.Error}");
        }

        if (status.State == SweepState.Finished && !json)
        {
            Messages.Results([$"Results are in {folder.Path}"]);
        }

        return status.Series.Any(series => series.Error is not null) ? ExitCode.Failure : ExitCode.Success;
    }

    private static async Task DeliverStudy(ISweeps sweeps, SweepStatus status, RunFolder folder, bool json, CancellationToken cancellation)
    {
        var settings = folder.ReadSubmission().Settings with { Iterations = status.Iterations };
        var study = new StudyResult(status.Name, settings, status.Study!, await sweeps.Replicates(status.Id, cancellation));
        StudyFiles.Write(folder.Path, study);
        Messages.Show(study, json, _ => StudyText.Markdown(study.Tables));
        if (study.Replicates.Sum(replicate => replicate.Missing.Count) is > 0 and var missing)
        {
            Messages.Warning($"{missing} chains or models failed and are left out. The first: {status.Problems[0].TrimEnd('.')}. `sde resume {Shell.Quote(folder.Path)}` tries them again.");
        }
    }

    private static async Task DeliverSeries(ISweeps sweeps, SweepStatus status, RunFolder folder, bool json, CancellationToken cancellation)
    {
        var subfolders = RunFolder.Subfolders([.. status.Series.Select(series => series.Name)]);
        foreach (var (s, series) in status.Series.Index().Where(series => series.Item.Error is null))
        {
            var prefix = status.Series.Count > 1 ? $"{series.Name}: " : "";
            var result = ResultFiles.Write(folder.PathOf(subfolders[s]), await sweeps.Result(status.Id, s, cancellation));
            Messages.Show(result, json, _ => prefix == "" ? Findings.Lines(result) : [prefix.TrimEnd(), .. Findings.Lines(result).Select(line => $"  {line}")]);
            foreach (var warning in result.Warnings)
            {
                Messages.Warning(prefix + warning.Replace("resume DIR", $"resume {Shell.Quote(folder.Path)}", StringComparison.Ordinal));
            }
        }
    }
}
