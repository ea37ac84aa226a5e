using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Formats.Figures;

/// <summary>The figures that compare models and show their convergence.</summary>
internal static class ModelFigures
{
    private static readonly string[] s_chainColours = [Palette.Blue, Palette.Orange, Palette.Green, Palette.Purple];
    private static readonly string[] s_otherKernelColours =
    [
        Palette.Green,
        Palette.Orange,
        Palette.Purple,
        Palette.Sky,
        Palette.Grey,
        Palette.Ink,
    ];

    /// <summary>L(M) if any spline has reported, and the kernels side by side if more than one has.</summary>
    public static IEnumerable<Figure> Evidence(IReadOnlyList<ModelSummary> models)
    {
        if (models.Count > 0 && new ModelSelection(models) is { Penalised: { } penalised } selection)
        {
            var splines = selection.Splines;
            var best = selection.OptimalSpline!;
            double Penalised(ModelSummary model) =>
                model.LogEvidence - (selection.PenaltySlope * (model.Bases!.Value - splines[0].Bases!.Value));

            double[] bases = [.. splines.Select(model => (double)model.Bases!)];
            yield return new(
                "evidence",
                "The evidence for each M",
                "The log marginal likelihood L(M), with two Monte Carlo errors each way. The penalised curve takes away the slope between its ends. Differences under 1 mean little.",
                new("basis functions M"),
                new("log evidence"),
                [
                    new Line(
                        "L(M) less the penalty",
                        Palette.Green,
                        bases,
                        [.. splines.Select(Penalised)],
                        Dash.Dash,
                        1.5
                    ),
                    new Points(
                        "L(M)",
                        Palette.Blue,
                        bases,
                        [.. splines.Select(model => model.LogEvidence)],
                        5,
                        Error: [.. splines.Select(model => 2 * DrawnError(model))]
                    ),
                    new Points(
                        $"penalised, M = {penalised.Bases}",
                        Palette.Green,
                        [penalised.Bases!.Value],
                        [Penalised(penalised)],
                        11,
                        Marker.Square
                    ),
                    new Points(
                        $"optimal, M = {best.Bases}",
                        Palette.Vermillion,
                        [best.Bases!.Value],
                        [best.LogEvidence],
                        12,
                        Marker.Diamond
                    ),
                ]
            );
        }

        if (
            models.GroupBy(model => model.Kernel).Select(rows => rows.MaxBy(model => model.LogEvidence)!).ToList() is
            { Count: > 1 } kernels
        )
        {
            yield return Compared(
                "kernels",
                "The kernels compared",
                "Each kernel's log evidence, with the spline at its best M. Higher is better. In an average of the models, the spline counts with its mean evidence over M.",
                "log evidence",
                [
                    .. kernels.Select(model =>
                        (ModelSelection.NameOf(model.Kernel), model.LogEvidence, DrawnError(model))
                    ),
                ]
            );
        }
    }

    public static IEnumerable<Figure> Convergence(SweepResult result)
    {
        var traces = result.Trace.LogPosterior.Take(2 * s_chainColours.Length);
        yield return new(
            "trace",
            "The best model's chains",
            "The log posterior after burn-in. Chains that have converged overlap, and do not drift.",
            new("iteration"),
            new("log posterior"),
            [
                .. traces.Select(
                    (trace, c) =>
                        new Line(
                            $"chain {c + 1}",
                            s_chainColours[c % s_chainColours.Length],
                            [.. result.Trace.Iteration.Select(i => (double)i)],
                            trace,
                            c < s_chainColours.Length ? Dash.Solid : Dash.Dot,
                            1
                        )
                ),
            ]
        );
        var bySweepsBases = result
            .Models.Where(model => model.Rhat is not null)
            .ToLookup(model => KernelTraits.Of(model.Kernel).SweepsBases);
        if (bySweepsBases[true].ToList() is [var first, .., var last] splines)
        {
            // Another kernel has no M, so it runs across the figure.
            double[] across = [first.Bases!.Value, last.Bases!.Value];
            var others = bySweepsBases[false]
                .OrderByDescending(model => model.Probability)
                .Zip(s_otherKernelColours, (model, colour) =>
                    new Line(
                        ModelSelection.NameOf(model.Kernel),
                        colour,
                        across,
                        [model.Rhat!.Value, model.Rhat.Value],
                        Dash.Dot
                    )
                );
            yield return new(
                "convergence",
                "R-hat for each M",
                "The worst R-hat among each model's monitored quantities. Only models with much of the evidence need to be under the line.",
                new("basis functions M"),
                new("R-hat"),
                [
                    new Line(
                        "limit",
                        Palette.Vermillion,
                        across,
                        [Warnings.RhatLimit, Warnings.RhatLimit],
                        Dash.Dash,
                        1.5
                    ),
                    .. others,
                    new Points(
                        "spline",
                        Palette.Blue,
                        [.. splines.Select(model => (double)model.Bases!)],
                        [.. splines.Select(model => model.Rhat!.Value)],
                        5
                    ),
                ]
            );
        }
    }

    public static Figure Errors(StudyTable table, int index) =>
        Compared(
            $"rmse-{index + 1}",
            $"{table.Process}, n = {table.Length}: error by method",
            "The mean RMSE of the log PSD, with two standard errors each way. Lower is better.",
            "RMSE",
            [
                .. table.Rows.Select(row =>
                    (row.Method, row.Measures[Metric.Rmse].Mean, row.Measures[Metric.Rmse].StandardError ?? 0)
                ),
            ]
        );

    // An unknown error has no bar. The result's warnings speak of it.
    private static double DrawnError(ModelSummary model) =>
        double.IsNaN(model.LogEvidenceError) ? 0 : model.LogEvidenceError;

    private static Figure Compared(
        string id,
        string title,
        string caption,
        string measure,
        List<(string Name, double Value, double Error)> rows
    ) =>
        new(
            id,
            title,
            caption,
            new("", Categories: [.. rows.Select(row => row.Name)]),
            new(measure),
            [
                new Points(
                    "",
                    Palette.Blue,
                    [.. rows.Select((_, i) => (double)i)],
                    [.. rows.Select(row => row.Value)],
                    9,
                    Error: [.. rows.Select(row => 2 * row.Error)]
                ),
            ]
        );
}
