using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Figures;

/// <summary>The figures that run along time.</summary>
internal sealed class SeriesFigures(TimeSeries series)
{
    private readonly TimeScale _time = new(series);

    public Figure Series(string label, IReadOnlyList<ChangePoint> cuts, SweepResult? result = null)
    {
        var (outliers, events) = (result?.Outliers, result?.Events ?? []);
        var drawn = Thinning.Extremes(series.Values);
        var present = Array.FindAll(series.Values.At(drawn), double.IsFinite);
        double[] range = [present.Min(), present.Max()];
        var hasTrend =
            result?.Mean is { } mean
            && (mean.Shape > TrendShape.None || cuts.Any(cut => cut.Changed?.Contains(ChangeKind.Slope) == true))
            && mean.Regressors.Count == 0;
        Layer[] levels = hasTrend ? [.. Trend(result!.Mean!)] : [.. (result?.Shown.Segments ?? []).SelectMany(Level)];
        string[] captions =
        [
            cuts.Count > 0 ? "Each change is at its posterior median, within its shaded 95% interval." : "",
            hasTrend ? "The trend, with its 95% band, is the value about which the series varies."
            : levels.Length > 0 ? "The level, with its 95% interval, is the value about which a segment varies."
            : "",
            present.Length < drawn.Length ? "The line is broken where values are missing." : "",
            outliers is [_, ..] ? "Each outlier was replaced by what its neighbours predict." : "",
            events.Count > 0 ? "Each event is kept out of the spectrum." : "",
        ];

        // The level of a wandering series is so uncertain that its interval would flatten the series.
        var margin = 0.05 * (range[1] - range[0]);
        return new(
            "series",
            cuts.Count > 0 ? "The series and its change points" : "The series",
            string.Join(' ', captions.Where(caption => caption != "")),
            _time.Axis,
            new(Shortened(label), From: range[0] - margin, To: range[1] + margin),
            [
                .. cuts.Select(
                    (cut, j) =>
                        new Band(
                            j == 0 ? "95% interval" : "",
                            Palette.Vermillion,
                            _time.Of(cut.Lower - 1, cut.Upper - 1),
                            [range[0], range[0]],
                            [range[1], range[1]]
                        )
                ),
                .. events.SelectMany((one, j) => Marks(one, j, range)),
                new Line("", Palette.Blue, _time.Of(drawn), series.Values.At(drawn), Width: 1),
                .. Alone(drawn),
                .. levels,
                .. outliers is [_, ..] ? [Marks(outliers)] : Array.Empty<Layer>(),
                .. cuts.Select(
                    (cut, j) =>
                        new Line(
                            j == 0 ? "change" : "",
                            Palette.Vermillion,
                            _time.Of(cut.Index - 1, cut.Index - 1),
                            range,
                            Dash.Dash
                        )
                ),
            ]
        );
    }

    public static string Shortened(string label) =>
        label.Length > 50 ? string.Concat(label.EnumerateRunes().Take(45)) + "…" : label;

    public Figure Changes(Fit fit)
    {
        var drawn = Thinning.Extremes(fit.ChangeProbability);
        return new(
            "change-probability",
            "Where it changes",
            "The probability that a segment ends at each sample, over all numbers of segments.",
            _time.Axis,
            new("probability", From: 0, To: Math.Max(0.01, 1.05 * fit.ChangeProbability.Max())),
            [new Line("", Palette.Vermillion, _time.Of(drawn), fit.ChangeProbability.At(drawn), Width: 1.5)]
        );
    }

    public static Figure SegmentCounts(Fit fit, bool isSettled = false) =>
        new(
            "segment-count",
            "How many segments",
            isSettled
                ? "The probability of each number of segments, taking each change to be there or not independently."
                : $"The posterior of the number of segments, {(fit.Kernel is null ? "over all models" : "under the best model")}.",
            new("segments", Categories: [.. fit.SegmentCountProbability.Select((_, i) => $"{i + 1}")]),
            new("probability", From: 0, To: 1),
            [new Bars("", Palette.Blue, fit.SegmentCountProbability)]
        );

    // A sample between two gaps has no line.
    private IEnumerable<Layer> Alone(int[] drawn)
    {
        bool IsMissing(int i) => i < 0 || i == drawn.Length || double.IsNaN(series.Values[drawn[i]]);
        int[] alone = [.. drawn.Where((_, i) => !IsMissing(i) && IsMissing(i - 1) && IsMissing(i + 1))];
        return alone.Length == 0 ? [] : [new Points("", Palette.Blue, _time.Of(alone), series.Values.At(alone), 2.5)];
    }

    private Points Marks(IReadOnlyList<Outlier> outliers) =>
        new(
            "outlier",
            Palette.Orange,
            _time.Of(outliers.Select(outlier => outlier.Index - 1)),
            [.. outliers.Select(outlier => outlier.Value)],
            9,
            Marker.Diamond
        );

    // A band alone would be too thin to see in a long series.
    private IEnumerable<Layer> Marks(SeriesEvent one, int index, double[] range) =>
        [
            new Band(
                "",
                Palette.Green,
                _time.Of(one.Start - 1, one.End - 1),
                [range[0], range[0]],
                [range[1], range[1]]
            ),
            new Points(
                index == 0 ? "event" : "",
                Palette.Green,
                _time.Of((one.Start + one.End - 2) / 2),
                [range[1]],
                10,
                Marker.Triangle
            ),
        ];

    private IEnumerable<Layer> Trend(MeanSummary mean)
    {
        var times = _time.Of(mean.Index.Select(index => index - 1));
        double[] Edge(double deviations) =>
            [.. mean.Trend.Zip(mean.TrendSd, (trend, deviation) => trend + (deviations * deviation))];
        return
        [
            new Band("", Palette.Ink, times, Edge(-1.96), Edge(1.96)),
            new Line("trend", Palette.Ink, times, mean.Trend, Width: 1.5),
        ];
    }

    private IEnumerable<Layer> Level(SegmentSpectrum segment, int index)
    {
        if (segment is { Level: { } level, LevelLower: { } lower, LevelUpper: { } upper })
        {
            var span = _time.Of(segment.Start - 1, segment.End - 1);
            yield return new Band("", Palette.Ink, span, [lower, lower], [upper, upper]);
            yield return new Line(index == 0 ? "level" : "", Palette.Ink, span, [level, level], Width: 1.5);
        }
    }
}
