using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Figures;

/// <summary>The spectrum, the bands and whatever drifts, against time.</summary>
/// <param name="series">After its transforms.</param>
/// <param name="result">Its result.</param>
internal sealed class OverTimeFigures(TimeSeries series, SweepResult result)
{
    private const int MostTracks = 8;

    private readonly TimeScale _time = new(series);

    public IEnumerable<Figure> All()
    {
        var surface = result.Averaged.TimeVarying!;
        var trusted = result.Series.TrustedFrequency is null
            ? ""
            : " They end where the uneven times stop supporting it.";
        var model = Map(
            "time-varying",
            "The spectrum over time",
            $"The posterior mean, averaged over all partitions and models. Its frequencies are evenly spaced, so the slowest cycles blur.{trusted}",
            surface.Index,
            surface.Frequency,
            surface.LogPsdMean
        );
        yield return model;
        if (Spectrogram.Of(series, result.Settings.OneSided) is { } plain)
        {
            yield return Map(
                "spectrogram",
                "A plain spectrogram",
                "Of the samples themselves, with no model. A pattern here that the figure above lacks has been missed.",
                plain.Index,
                plain.Frequency,
                plain.LogPsd
            );
        }

        if (surface.Slow is { } slow)
        {
            yield return Map(
                "time-varying-slow",
                "The slow cycles over time",
                "The posterior mean at the lowest frequencies alone.",
                slow.Index,
                slow.Frequency,
                slow.LogPsdMean
            );
        }

        yield return new(
            "time-varying-surface",
            "The spectrum over time, as a surface",
            "In a browser, drag to turn it.",
            model.X,
            model.Y,
            [(Field)model.Layers[0] with { Surface = true }]
        );
        foreach (var figure in Tracks().Take(MostTracks).Concat(Bands(surface)))
        {
            yield return figure;
        }
    }

    private IEnumerable<Figure> Bands(TimeVaryingSpectrum surface) =>
        surface
            .Bands.Where(_ => surface.Index.Count > 1)
            .Select(
                (band, b) =>
                    Curve(
                        $"band-{b + 1}-over-time",
                        $"The power in {band.Name}",
                        "variance",
                        surface.Index,
                        band.Power,
                        band.Lower,
                        band.Upper
                    )
            );

    private IEnumerable<Figure> Tracks()
    {
        var spans = SpectrumSpan.Of(result.Shown);
        foreach (var span in spans)
        {
            var (segment, where) = (span.Longest, spans.Count > 1 ? $", in {span.Name}" : "");
            if (segment.Drift is { } drift && segment.GradualChanges.Any(change => change.What == Moving.Power))
            {
                yield return Curve(
                    $"power-{span.First}",
                    $"The noise's variance{where}",
                    "variance",
                    drift.Index,
                    drift.Power,
                    drift.Lower,
                    drift.Upper
                );
            }

            foreach (var change in segment.GradualChanges.Where(change => change.Cycle is not null))
            {
                var cycle = segment.Cycles![change.Cycle!.Value - 1];
                var (track, name) = (
                    cycle.Track!,
                    $"the cycle of about {Digits.Rough(cycle.Period)} {Findings.Unit(result.Series)}s{where}"
                );
                yield return change.What == Moving.CycleAmplitude
                    ? Curve(
                        $"amplitude-{span.First}-{change.Cycle}",
                        $"The amplitude of {name}",
                        "amplitude",
                        track.Index,
                        track.Amplitude,
                        track.AmplitudeLower,
                        track.AmplitudeUpper
                    )
                    : Curve(
                        $"frequency-{span.First}-{change.Cycle}",
                        $"The frequency of {name}",
                        Findings.FrequencyTitle(result.Series),
                        track.Index,
                        track.Frequency,
                        track.FrequencyLower,
                        track.FrequencyUpper
                    );
            }
        }
    }

    private Figure Curve(
        string id,
        string title,
        string axis,
        IReadOnlyList<int> samples,
        IReadOnlyList<double> values,
        IReadOnlyList<double> lower,
        IReadOnlyList<double> upper
    )
    {
        var times = _time.Of(samples.Select(index => index - 1));
        return new(
            id,
            title,
            "The estimate, with its pointwise 95% band.",
            _time.Axis,
            new Axis(axis),
            [new Band("", Palette.Blue, times, lower, upper), new Line("", Palette.Blue, times, values)]
        );
    }

    private Figure Map(
        string id,
        string title,
        string caption,
        IReadOnlyList<int> samples,
        IReadOnlyList<double> frequencies,
        IReadOnlyList<IReadOnlyList<double>> logs
    )
    {
        // A stationary model has one row, which then holds for the whole series.
        var (times, rows) =
            samples.Count > 1
                ? (_time.Of(samples.Select(index => index - 1)), logs)
                : (_time.Of(0, series.Values.Count - 1), [logs[0], logs[0]]);
        var frequency = new Axis(
            Findings.FrequencyTitle(result.Series),
            From: 0,
            To: Math.Min(result.Series.TrustedFrequency ?? double.MaxValue, frequencies[^1])
        );
        return new(
            id,
            title,
            caption,
            _time.Axis,
            frequency,
            [new Field("log PSD", times, frequencies, rows, Surface: false)]
        )
        {
            Views = new Views(
                OpeningView.IsLogarithmic(result.Shown.Segments),
                frequencies[1],
                Findings.PeriodTitle(result.Series)
            ),
        };
    }
}
