using SdeCluster.Formats.Reading;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Cli.Terminal;

/// <summary>Sweeps and nodes as plain, aligned text.</summary>
internal static class StatusText
{
    public static IEnumerable<string> Lines(SweepStatus status) =>
        [
            $"{status.Id} ({status.Name}) is {Names.Of(status.State)}{(status.Priority == 0 ? "" : $" at priority {status.Priority}")}: {Math.Floor(100 * status.Progress)}%, {SweepFollower.Describe(status, sayPaused: false)}.",
            .. Lines(status.DatabaseOutage),
            .. status
                .Problems.Concat(
                    status
                        .Series.Where(series => series.Error is not null)
                        .Select(series => $"{series.Name}: {series.Error}")
                )
                .Select(problem => $"  {problem}"),
            .. status.Notes.Select(note => $"  {note}"),
        ];

    public static IEnumerable<string> Table(IReadOnlyList<SweepStatus> sweeps) =>
        Align(
            ["ID", "STATE", "DONE", "CHAINS", "SUBMITTED", "NAME", "DURATION", "SIZE", "PRIORITY", "SUBMITTER"],
            sweeps.Select(sweep =>
                new[]
                {
                    sweep.Id,
                    Names.Of(sweep.State),
                    $"{Math.Floor(100 * sweep.Progress)}%",
                    $"{sweep.Chains.Done}/{sweep.Chains.Total}",
                    $"{sweep.Submitted:yyyy-MM-dd HH:mm}Z",
                    sweep.Name,
                    Wording.Duration(sweep.Seconds),
                    sweep.StoredBytes is { } bytes ? Wording.Bytes(bytes) : "-",
                    $"{sweep.Priority}",
                    sweep.Submitter ?? "-",
                }
            )
        );

    public static IEnumerable<string> Table(ClusterStatus cluster) =>
        Align(
                ["NODE", "STATE", "ROLE", "THREADS", "CHAINS", "MEMORY", "ITERATIONS/S"],
                cluster.Nodes.Select(node =>
                    new[]
                    {
                        node.Address,
                        Names.Of(node.State),
                        node.Leading ? "coordinator"
                        : node.Coordinator ? "standby"
                        : "node",
                        $"{node.Threads}",
                        $"{node.Chains}",
                        $"{node.MemoryBytes >> 20} MiB",
                        $"{node.IterationsPerSecond:F0}",
                    }
                )
            )
            .Concat(Lines(cluster.DatabaseOutage));

    /// <summary>Without the folder and the error, which are said elsewhere.</summary>
    public static IEnumerable<string> Table(Formats.Writing.SeriesSummary summary)
    {
        static string[] Cells(IEnumerable<object?> row) =>
            [
                .. row.Where((_, column) => Formats.Writing.SeriesSummary.Header[column] is not ("folder" or "error"))
                    .Select(cell =>
                        cell switch
                        {
                            double number => Formats.Writing.Findings.Number(number),
                            bool flag => flag ? "yes" : "no",
                            _ => $"{cell}",
                        }
                    ),
            ];

        return Align(Cells(Formats.Writing.SeriesSummary.Header), summary.Rows.Select(Cells));
    }

    public static IEnumerable<string> Align(string[] header, IEnumerable<string[]> rows)
    {
        List<string[]> all = [header, .. rows];
        int[] widths = [.. header.Select((_, column) => all.Max(row => row[column].Length))];
        return all.Select(row => string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd());
    }

    private static IEnumerable<string> Lines(Outage? outage) => outage is null ? [] : [outage.Description];
}
