using SdeCluster.Formats.Figures;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reports;

/// <summary>What a report says, and in what order: the findings, the figures, then how to repeat it.</summary>
internal static class Report
{
    private const string Spectra = "Spectra";
    private const string Cycles = "Cycles";

    /// <param name="series">Before its transforms.</param>
    /// <param name="preparation">What was stored of it.</param>
    /// <param name="result">Its result.</param>
    /// <param name="command">The command that made it, if one did.</param>
    /// <param name="truth">The process behind the series, if it is known.</param>
    public static Page Of(
        TimeSeries series,
        Preparation preparation,
        SweepResult result,
        string? command,
        KnownProcess? truth = null
    )
    {
        var times = series.Times is [var first, .., var last] ? $", {first} to {last}" : "";
        var missing = result.Series.MissingValues > 0 ? $" ({result.Series.MissingValues} missing)" : "";
        var rate = series is { Rate: 1, TimeUnit: null }
            ? ""
            : $", {Findings.Number(series.Rate)} {PerUnit.Of(Findings.Unit(result.Series))}";
        var page = new Page($"Spectrum of {series.Name ?? "a series"}")
            .Note($"{result.Series.Length} samples{missing}{times}{rate}.")
            .Statements(Findings.Found(result), ModelFindings.Lines(result), result.Warnings);
        foreach (var (heading, figures) in Sections(series, preparation, result, truth))
        {
            page.Heading(heading).Show(figures);
            if (
                (
                    heading == Spectra ? PeakTable(result)
                    : heading == Cycles ? CycleTable(result)
                    : null
                ) is
                { } table
            )
            {
                page.Table(table);
            }
        }

        return page.Heading("Settings")
            .Table(SettingsText.Table(result.Settings))
            .Heading("To repeat it")
            .Code(command ?? Shell.Command(["run", "FILE", .. SettingsText.Arguments(result.Settings)]));
    }

    /// <summary>It needs the preparation of each first replicate that has a result, by its place among the series.</summary>
    public static Page Of(
        StudyResult study,
        IReadOnlyList<TimeSeries> series,
        IReadOnlyDictionary<int, Preparation> preparations,
        string? command
    )
    {
        var page = new Page($"Study: {study.Name}").Statements(
            study.Tables.Select(Verdict),
            [],
            study.Replicates.SelectMany(one => Warnings.ForMissing(one.Missing)).Take(1).Select(ToolWords.Anywhere.Put)
        );
        foreach (var (index, table) in study.Tables.Index())
        {
            page.Heading($"{table.Process}, n = {table.Length}");
            StudyText.Layout([table]).ToList().ForEach(text => page.Table(text));
            page.Show([ModelFigures.Errors(table, index)]);
            var process = study
                .Design.Processes.Index()
                .First(entry => (entry.Item.Name, entry.Item.Length) == (table.Process, table.Length));
            if (
                study
                    .Replicates.FirstOrDefault(one =>
                        (one.Process, one.Length, one.Replicate) == (table.Process, table.Length, 1)
                    )
                    ?.Example is
                { } example
            )
            {
                var first = process.Index * study.Design.Replicates;
                var figures = Sections(
                        series[first] with
                        {
                            Name = table.Process,
                        },
                        preparations[first],
                        example,
                        process.Item
                    )
                    .SelectMany(section => section.Figures);
                page.Note($"The first replicate, under the {Findings.Name(example.Likelihood)} likelihood:")
                    .Show(figures.Select(figure => figure with { Id = $"process-{index + 1}-{figure.Id}" }));
            }
        }

        return page.Heading("Settings")
            .Table(SettingsText.Table(study.Settings))
            .Heading("To repeat it")
            .Code(command ?? $"sde study FILE.toml --replicates {study.Design.Replicates}");
    }

    public static IEnumerable<(string Heading, IEnumerable<Figure> Figures)> Sections(
        TimeSeries series,
        Preparation preparation,
        SweepResult result,
        KnownProcess? truth = null
    )
    {
        var problem = Problem.Restore(series, result.Settings, preparation);
        var alongTime = new SeriesFigures(problem.Series);
        var fit = result.Shown;
        var label = result.Settings.Transforms.Aggregate(series.Name ?? "value", (inner, step) =>
            $"{Names.Of(step)}({inner})"
        );
        yield return ("The data", [alongTime.Series(label, fit.ChangePoints, result)]);
        var parts = result.Mean is null ? null : Components.Of(series, result);
        var shortened = SeriesFigures.Shortened(label);
        if (parts is not null && CycleFigures.Of(result, parts, shortened).ToList() is [_, ..] folded)
        {
            yield return (Cycles, folded);
        }

        if (parts is not null && new ComponentFigures(problem.Series, parts, shortened).All().ToList() is [_, ..] apart)
        {
            yield return ("Components", apart);
        }

        yield return (Spectra, new SpectrumFigures(problem, truth).Of(result));
        Figure[] changes =
            fit.SegmentCountProbability.Count > 1
                ? [alongTime.Changes(fit), SeriesFigures.SegmentCounts(fit, problem.Plan.Settled is not null)]
                : [];

        yield return ("Over time", [.. changes, .. new OverTimeFigures(problem.Series, result).All()]);
        if (new FitFigures(problem.Series).Of(fit).ToList() is [_, ..] checks)
        {
            yield return ("Checks of fit", checks);
        }

        yield return (
            "Models and convergence",
            [.. ModelFigures.Evidence(result.Models), .. ModelFigures.Convergence(result)]
        );
    }

    private static string Verdict(StudyTable table)
    {
        var best = table.Rows.MinBy(row => row.Measures[Metric.Rmse].Mean)!;
        return $"{table.Process}, n = {table.Length}: over {table.Replicates} replicates the lowest error is that of {best.Method}, with a mean RMSE of {best.Measures[Metric.Rmse].Mean:F3} in the log PSD.";
    }

    /// <summary>Every cycle, if the findings had no room for some.</summary>
    private static TextTable? CycleTable(SweepResult result)
    {
        var spans = SpectrumSpan.Of(result.Shown);
        var rows = spans.SelectMany(span =>
            span.Longest.Cycles!.Select(
                (cycle, c) =>
                    new[]
                    {
                        $"{span.First}",
                        CycleFindings.Period(cycle, ""),
                        CycleFindings.Frequency(cycle),
                        new CycleFindings(result.Series, span.Longest).Size(c + 1),
                    }
            )
        );
        return spans.TrueForAll(span =>
            new PeakFindings(result, span.Longest).Cycles.Count == span.Longest.Cycles!.Count
        )
            ? null
            : new TextTable(
                "All the cycles",
                [
                    ["segment", Findings.PeriodTitle(result.Series), Findings.FrequencyTitle(result.Series), "size"],
                    .. rows,
                ]
            );
    }

    /// <summary>Every credible line and peak, if the findings had no room for some.</summary>
    private static TextTable? PeakTable(SweepResult result)
    {
        var spans = SpectrumSpan.Of(result.Shown);
        var segments = spans.ConvertAll(span => new PeakFindings(result, span.Longest));
        if (segments.All(peaks => peaks.Listed.Count == peaks.Candidates.Count))
        {
            return null;
        }

        var rows = segments.SelectMany(
            (peaks, s) =>
                peaks.Candidates.Select(peak =>
                    new[]
                    {
                        $"{spans[s].First}",
                        PeakFindings.Period(peak, ""),
                        PeakFindings.Frequency(peak),
                        peaks.Size(peak),
                    }
                )
        );
        return new TextTable(
            "All the peaks",
            [
                ["segment", Findings.PeriodTitle(result.Series), Findings.FrequencyTitle(result.Series), "size"],
                .. rows,
            ]
        );
    }
}
