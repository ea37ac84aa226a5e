using SdeCluster.Inference.Studies;

namespace SdeCluster.Formats.Studies;

/// <summary>A table ready to print: a caption, then rows of cells, the header first.</summary>
internal sealed record TextTable(string Caption, IReadOnlyList<string[]> Rows);

/// <summary>A study's tables in words: each cell is a mean, with its standard error in brackets.</summary>
internal static class StudyText
{
    private static readonly (string Title, (Metric Metric, string Name, int Digits)[] Columns)[] s_parts =
    [
        (
            "spectrum",
            [
                (Metric.Rmse, "RMSE", 3),
                (Metric.Mae, "MAE", 3),
                (Metric.Wasserstein, "Wasserstein", 3),
                (Metric.PeakFrequencyError, "Top frequency", 4),
                (Metric.PeakAmplitudeError, "Top amplitude", 2),
                (Metric.Coverage, "Coverage", 3),
                (Metric.Bases, "M", 1),
            ]
        ),
        (
            "peaks",
            [
                (Metric.ProximityMatched, "Matched", 2),
                (Metric.MatchedFrequencyDistance, "Frequency, if matched", 4),
                (Metric.MatchedAmplitudeDistance, "Amplitude, if matched", 2),
                (Metric.FrequencySemiMetric, "Frequency semi-metric", 4),
                (Metric.AmplitudeSemiMetric, "Amplitude semi-metric", 2),
            ]
        ),
        (
            "changes",
            [
                (Metric.Segments, "Segments", 2),
                (Metric.SegmentsRight, "Right number", 2),
                (Metric.ChangePointError, "Mean error", 1),
                (Metric.ChangePointCoverage, "Coverage", 2),
            ]
        ),
        (
            "over time",
            [
                (Metric.MseOverTime, "MSE", 4),
                (Metric.CoverageOverTime, "Coverage", 3),
                (Metric.AnyGradual, "Said to drift", 2),
                (Metric.AnyCut, "Cut", 2),
            ]
        ),
        (
            "lines",
            [
                (Metric.Lines, "Reported", 2),
                (Metric.AnyLine, "Series with any", 2),
                (Metric.LinesFound, "Share found", 2),
                (Metric.LineFrequencyError, "RMS frequency error over bound", 2),
                (Metric.LineCoverage, "Coverage", 2),
            ]
        ),
    ];

    public static IEnumerable<TextTable> Layout(IEnumerable<StudyTable> tables) =>
        from table in tables
        from part in s_parts
        let measured = part.Columns.Where(column => table.Rows.Any(row => row.Measures.ContainsKey(column.Metric)))
        where measured.Any() && (part.Title != "changes" || HasChanges(table))
        select Layout(table, part.Title, [.. measured]);

    public static IEnumerable<string> Markdown(IEnumerable<StudyTable> tables) =>
        Layout(tables)
            .SelectMany(table =>
            {
                int[] widths = [.. table.Rows[0].Select((_, column) => table.Rows.Max(row => row[column].Length))];
                string Line(IEnumerable<string> cells) =>
                    $"| {string.Join(" | ", cells.Zip(widths, (cell, width) => cell.PadRight(width)))} |";

                var caption = string.Concat(
                    table.Caption.Select(c =>
                        char.IsControl(c) ? " "
                        : "\\`*_[]<>|#&!~$".Contains(c) ? $"\\{c}"
                        : $"{c}"
                    )
                );
                return (string[])
                    [
                        $"### {caption}",
                        "",
                        Line(table.Rows[0]),
                        Line(widths.Select(width => new string('-', width))),
                        .. table.Rows.Skip(1).Select(Line),
                        "",
                    ];
            });

    public static IEnumerable<string> Latex(IEnumerable<StudyTable> tables) =>
        Layout(tables)
            .SelectMany(table =>
            {
                static string Line(string[] cells) => $@"{string.Join(" & ", cells.Select(EscapeLatex))} \\";

                return (string[])
                    [
                        @"\begin{table}",
                        @"\centering",
                        $@"\caption{{{EscapeLatex(table.Caption)}}}",
                        $@"\begin{{tabular}}{{l{new string('r', table.Rows[0].Length - 1)}}}",
                        @"\hline",
                        Line(table.Rows[0]),
                        @"\hline",
                        .. table.Rows.Skip(1).Select(Line),
                        @"\hline",
                        @"\end{tabular}",
                        @"\end{table}",
                        "",
                    ];
            });

    private static bool HasChanges(StudyTable table) =>
        table.Rows.Any(row =>
            row.MedianCutError is not null || row.Measures.GetValueOrDefault(Metric.Segments)?.Mean > 1
        );

    private static TextTable Layout(StudyTable table, string title, (Metric Metric, string Name, int Digits)[] columns)
    {
        var withMedian = columns.Any(column => column.Metric == Metric.ChangePointError);
        string[] Cells(StudyRow row) =>
            [
                row.Method,
                .. columns.Select(column => Cell(row.Measures.GetValueOrDefault(column.Metric), $"F{column.Digits}")),
                .. withMedian ? [$"{row.MedianCutError:0.#}"] : Array.Empty<string>(),
            ];

        return new(
            $"{table.Process}, n = {table.Length}, {title}: mean (standard error) of {table.Replicates} replicates",
            [
                [
                    "Method",
                    .. columns.Select(column => column.Name),
                    .. withMedian ? ["Median error"] : Array.Empty<string>(),
                ],
                .. table.Rows.Select(Cells).Where(cells => cells.Skip(1).Any(cell => cell != "")),
            ]
        );
    }

    private static string Cell(Statistic? statistic, string format)
    {
        string Digits(double value) => value.ToString(format, System.Globalization.CultureInfo.InvariantCulture);

        return statistic is null
            ? ""
            : Digits(statistic.Mean) + (statistic.StandardError is { } error ? $" ({Digits(error)})" : "");
    }

    private static string EscapeLatex(string text) =>
        string.Concat(
            text.Select(c =>
                c switch
                {
                    '\\' => @"\textbackslash{}",
                    '~' => @"\textasciitilde{}",
                    '^' => @"\textasciicircum{}",
                    '<' => @"\textless{}",
                    '>' => @"\textgreater{}",
                    '|' => @"\textbar{}",
                    '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{c}",
                    _ => char.IsControl(c) ? " " : $"{c}",
                }
            )
        );
}
