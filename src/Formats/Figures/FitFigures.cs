using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Figures;

/// <summary>The figures that check each segment's fit by its residuals.</summary>
internal sealed class FitFigures(TimeSeries series)
{
    private static readonly string[] s_colours =
    [
        Palette.Blue,
        Palette.Orange,
        Palette.Green,
        Palette.Purple,
        Palette.Sky,
        Palette.Grey,
    ];

    private readonly TimeScale _time = new(series);
    private readonly Gaps _gaps = Gaps.Of(series.Values);

    /// <summary>None for a result without checks.</summary>
    public IEnumerable<Figure> Of(Fit fit)
    {
        if (fit.Segments.Any(segment => segment.Check is null))
        {
            return [];
        }

        // There are only so many colours, so the worst segments are drawn.
        var spans = SpectrumSpan.Of(fit);
        var drawn = spans
            .Select(span => (Number: span.First, span.Name, Check: span.Longest.Check!))
            .OrderByDescending(entry => entry.Check.Failed.Count)
            .ThenByDescending(entry => entry.Check.Count)
            .Take(s_colours.Length)
            .OrderBy(entry => entry.Number)
            .Zip(s_colours, (entry, colour) => new Drawn(spans.Count > 1 ? entry.Name : "", colour, entry.Check))
            .ToList();
        var which = drawn.Count < spans.Count ? $" These are the {drawn.Count} segments that fail most checks." : "";
        return [Correlation(drawn, which), Tails(drawn, which), Power([.. spans.Select(span => span.Whole)])];
    }

    private static Figure Correlation(List<Drawn> drawn, string which)
    {
        double[] lags = [1, drawn.Max(one => one.Check.Autocorrelation.Count)];
        Line Of(Drawn one) =>
            new(
                one.Name,
                one.Colour,
                [.. one.Check.Autocorrelation.Select((_, i) => i + 1.0)],
                [.. one.Check.Autocorrelation.Select(correlation => correlation * Math.Sqrt(one.Check.Count))],
                Width: 1
            );

        return new Figure(
            "fit-correlation",
            "Left-over correlation",
            $"The residuals' autocorrelations. If the spectrum has missed nothing, 19 in 20 lie in the shaded band.{which}",
            new Axis("lag (samples)"),
            new Axis("standard errors"),
            [new Band("", Palette.Grey, lags, [-2, -2], [2, 2]), .. drawn.Select(Of)]
        );
    }

    private static Figure Tails(List<Drawn> drawn, string which)
    {
        var furthest = drawn.Max(one => one.Check.NormalQuantile[^1]);
        return new Figure(
            "fit-tails",
            "The residuals' tails",
            $"Gaussian residuals follow the dashed line. Heavy tails bend away from it at both ends.{which}",
            new Axis("normal quantile"),
            new Axis("residual, in deviations"),
            [
                new Line("", Palette.Ink, [-furthest, furthest], [-furthest, furthest], Dash.Dash, 1),
                .. drawn.Select(one => new Line(
                    one.Name,
                    one.Colour,
                    one.Check.NormalQuantile,
                    one.Check.Quantile,
                    Width: 1.5
                )),
            ]
        );
    }

    private Figure Power(IReadOnlyList<SegmentSpectrum> segments) =>
        new(
            "fit-power",
            "The residuals' power",
            "Their mean square in parts of each segment. If the power is even, about 19 in 20 lie in the shaded band.",
            _time.Axis,
            new Axis("power, over the segment's"),
            [.. segments.SelectMany(Power)]
        );

    private IEnumerable<Layer> Power(SegmentSpectrum segment)
    {
        var powers = segment.Check!.Power;

        // The residuals leave out long gaps.
        var stretches = _gaps.Stretches(new Extent(segment.Start - 1, segment.End));
        int[] samples = [.. stretches.SelectMany(stretch => Enumerable.Range(stretch.Start, stretch.Length))];
        var middles = powers.Select((_, part) => samples[(int)((part + 0.5) * samples.Length / powers.Count)]);

        // The cube root of a mean of k squared normals is nearly normal, with variance 2/(9k).
        var variance = 2.0 * powers.Count / (9 * segment.Check.Count);
        var lower = Math.Pow(1 - variance - (2 * Math.Sqrt(variance)), 3);
        var upper = Math.Pow(1 - variance + (2 * Math.Sqrt(variance)), 3);
        yield return new Band(
            "",
            Palette.Grey,
            _time.Of(segment.Start - 1, segment.End - 1),
            [lower, lower],
            [upper, upper]
        );
        yield return new Points("", Palette.Blue, _time.Of(middles), powers, 4);
    }

    private sealed record Drawn(string Name, string Colour, FitCheck Check);
}
