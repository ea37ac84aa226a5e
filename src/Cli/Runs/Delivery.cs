using SdeCluster.Cli.Terminal;
using SdeCluster.Coordinator;
using SdeCluster.Formats.Writing;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Cli.Runs;

/// <summary>Writes a finished sweep's results into a folder, and tells the user what was found: in words, or as a line of JSON a series.</summary>
internal static class Delivery
{
    public static async Task<int> Deliver(ISweeps sweeps, SweepStatus status, RunFolder folder, bool json, CancellationToken cancellation)
    {
        var subfolders = RunFolder.Subfolders([.. status.Series.Select(series => series.Name)]);
        foreach (var (s, series) in status.Series.Index())
        {
            var prefix = status.Series.Count > 1 ? $"{series.Name}: " : "";
            if (series.Error is not null)
            {
                Messages.Error(prefix + series.Error);
                continue;
            }

            var result = ResultFiles.Write(folder.PathOf(subfolders[s]), await sweeps.Result(status.Id, s, cancellation));
            Messages.Show(result, json, _ => prefix == "" ? Findings.Lines(result) : [prefix.TrimEnd(), .. Findings.Lines(result).Select(line => $"  {line}")]);
            foreach (var warning in result.Warnings)
            {
                Messages.Warning(prefix + warning.Replace("resume DIR", $"resume {Shell.Quote(folder.Path)}", StringComparison.Ordinal));
            }
        }

        if (status.State == SweepState.Finished && !json)
        {
            Messages.Results([$"Results are in {folder.Path}"]);
        }

        return status.Series.Any(series => series.Error is not null) ? ExitCode.Failure : ExitCode.Success;
    }
}
