using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Overviews;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Runs;

/// <summary>Writes the results of a sweep that is no study, and says what was found: in full for a few series, and in sum for many.</summary>
/// <param name="results">The writer.</param>
/// <param name="status">The sweep.</param>
/// <param name="words">Those of the terminal, where a warning can name this very folder.</param>
internal sealed class SeriesDelivery(ResultFolder results, SweepStatus status, ToolWords words)
{
    /// <summary>Of more series than this, the terminal gets a summary.</summary>
    public const int MostInFull = 8;

    private readonly List<(string Name, IReadOnlyList<string> Warnings)> _warned = [];

    public async Task Deliver(string folder, bool json, CancellationToken cancellation)
    {
        var isBrief = status.Series.Count > MostInFull;

        // A bar and the lines of JSON would overwrite each other on one terminal.
        if (isBrief && (!json || Console.IsOutputRedirected))
        {
            await ProgressDisplay.During("Writing", display => WriteAll(folder, json, display, cancellation));
        }
        else
        {
            await WriteAll(folder, json, display: null, cancellation);
        }

        if (results.Overview is not { } overview)
        {
            return;
        }

        foreach (var alike in LikeMessages.Among(_warned.Select(series => series.Warnings)))
        {
            Messages.Warning(alike.Describe(series => _warned[series].Name));
        }

        foreach (var warning in overview.Shared?.Warnings ?? [])
        {
            Messages.Warning(warning);
        }

        if (!json)
        {
            Messages.Results(isBrief ? [overview.Tally] : StatusText.Table(results.Summary).Prepend(""));
            Messages.Results(overview.SharedLines);
        }
    }

    /// <summary>The errors of the series that failed, with like ones counted together.</summary>
    public static void ReportFailures(SweepStatus status)
    {
        var errors = status.Series.Select(series => series.Error is { } error ? [error] : Array.Empty<string>());
        foreach (var alike in LikeMessages.Among(errors))
        {
            Messages.Error(alike.Describe(series => status.Series[series].Name));
        }
    }

    private async Task<int> WriteAll(string folder, bool json, ProgressDisplay? display, CancellationToken cancellation)
    {
        var count = 0;
        var total = status.SeriesFinished;
        await foreach (var (name, _, result) in results.WriteSeries(folder, cancellation))
        {
            count++;
            _warned.Add((name, result.In(words).Warnings));
            display?.Show((double)count / total, $"{count} of {total} series written");
            if (status.Series.Count == 1)
            {
                Messages.Show(result, json, Findings.Lines);
                _warned[0].Warnings.ToList().ForEach(Messages.Warning);
            }
            else if (json || status.Series.Count <= MostInFull)
            {
                Messages.Show(result, json, _ => [$"{name}:", .. Findings.Lines(result).Select(line => $"  {line}")]);
            }
        }

        return count;
    }
}
