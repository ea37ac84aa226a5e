using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Figures;

/// <summary>Each cycle folded on its period.</summary>
internal static class CycleFigures
{
    private const int MostFigures = 12;
    private const int MostPoints = 2000;

    /// <param name="result">Has the cycles.</param>
    /// <param name="parts">Of its series.</param>
    /// <param name="label">What the values are called.</param>
    public static IEnumerable<Figure> Of(SweepResult result, Components parts, string label) =>
        SpectrumSpan
            .Of(result.Shown)
            .SelectMany(span =>
                (span.Longest.Cycles ?? []).Select((cycle, c) => (Span: span, Cycle: cycle, Number: c + 1))
            )
            .Where(one => one.Cycle.Probability > 0.5)
            .OrderBy(one => one.Number)
            .Take(MostFigures)
            .OrderBy(one => one.Span.First)
            .Select(one => Folded(result, parts, one.Span, one.Cycle, one.Number, label));

    private static Figure Folded(
        SweepResult result,
        Components parts,
        SpectrumSpan span,
        SegmentCycle cycle,
        int number,
        string label
    )
    {
        double[] waveform = [.. cycle.Waveform, cycle.Waveform[0]];
        var steps = waveform.Length - 1;
        var length = span.End - span.Start + 1;

        var knots = cycle.Track is { } track ? new Knots(track.Index) : null;

        // An even stride could fall on one phase, and the golden ratio's multiples cannot.
        var samples =
            length <= MostPoints
                ? Enumerable.Range(span.Start - 1, length)
                : Enumerable
                    .Range(0, MostPoints)
                    .Select(i => span.Start - 1 + (int)(i * 0.6180339887498949 % 1 * length));
        var points = samples
            .Where(t => double.IsFinite(parts.Residual[t]))
            .Select(t =>
            {
                var turns =
                    ((t + 1 - cycle.PhaseIndex) * cycle.Frequency / result.Series.Rate)
                    + (knots?.At(cycle.Track!.Phase, t + 1) / (2 * Math.PI) ?? 0);
                var place = Math.Min((turns - Math.Floor(turns)) * steps, steps - 1e-9);
                return (
                    X: place / steps * cycle.Period,
                    Y: parts.Residual[t] + double.Lerp(waveform[(int)place], waveform[(int)place + 1], place % 1)
                );
            })
            .ToList();
        var unit = $"{Findings.Unit(result.Series)}s";
        return new Figure(
            $"cycle-{span.First}-{number}",
            $"The cycle of {CycleFindings.Period(cycle, unit)}{(result.Shown.Segments.Count > span.Segments.Length ? $", in {span.Name}" : "")}",
            "The samples less the trend and the other cycles, folded on this period."
                + (knots is null ? "" : " Its own drift has been taken out too."),
            new Axis($"{unit} after {cycle.PhaseTime ?? $"sample {cycle.PhaseIndex}"}", From: 0, To: cycle.Period),
            new Axis(label),
            [
                new Points(
                    "samples",
                    Palette.Grey,
                    [.. points.Select(point => point.X)],
                    [.. points.Select(point => point.Y)],
                    3.5
                ),
                new Line("waveform", Palette.Blue, [.. waveform.Select((_, i) => cycle.Period * i / steps)], waveform),
            ]
        );
    }
}
