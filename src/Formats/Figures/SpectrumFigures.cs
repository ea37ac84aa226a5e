using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Figures;

/// <summary>Each segment's periodogram, estimate, band and peaks, beside the other choices of M and the truth if it is known.</summary>
internal sealed class SpectrumFigures(Analysis analysis, KnownProcess? truth = null)
{
    public IEnumerable<Figure> Of(Fit optimal, Fit? penalised = null, Fit? smallest = null) =>
        optimal.Segments.Select(
            (segment, s) =>
            {
                var (drawn, middle) = (Thinning.Even(segment.Frequency.Count), (segment.Start + segment.End) / 2);
                var frequency = segment.Frequency.At(drawn);
                IEnumerable<Layer> Beside(Fit? fit, string role, string colour, Dash dash) =>
                    from other in fit is null || fit.Bases == optimal.Bases
                        ? []
                        : fit.Segments.Where(other => other.End >= middle).Take(1)
                    let chosen = Thinning.Even(other.Frequency.Count)
                    select new Line(
                        $"{role}M = {fit!.Bases}",
                        colour,
                        other.Frequency.At(chosen),
                        other.LogPsdMean.At(chosen),
                        dash,
                        1.5
                    );

                var name = optimal.Bases is { } bases ? $"M = {bases}" : Names.Of(optimal.Kernel!.Value);
                return new Figure(
                    $"spectrum-{s + 1}",
                    optimal.Segments.Count == 1
                        ? "The spectrum"
                        : $"The spectrum of segment {s + 1}, {segment.StartTime ?? $"samples {segment.Start}"} to {segment.EndTime ?? $"{segment.End}"}",
                    $"The estimate with its pointwise 95% band.{(penalised?.Bases is { } same && same == optimal.Bases ? " The penalised choice of M is the same." : "")} On this scale the periodogram scatters mostly below the spectrum.",
                    new(Findings.FrequencyTitle(analysis.Facts), From: 0, To: 0.5 * analysis.Series.Rate),
                    new("log PSD"),
                    [
                        Cloud(segment),
                        new Band("95% band", Palette.Blue, frequency, segment.Lower.At(drawn), segment.Upper.At(drawn)),
                        .. Beside(smallest?.Bases == penalised?.Bases ? null : smallest, "", Palette.Orange, Dash.Dot),
                        .. Beside(penalised, "penalised, ", Palette.Green, Dash.Dash),
                        new Line($"optimal, {name}", Palette.Blue, frequency, optimal.Central(segment).At(drawn)),
                        .. Truth(middle - 1, frequency),
                        new Points(
                            "peak",
                            Palette.Vermillion,
                            [.. segment.Peaks.Select(peak => peak.Frequency)],
                            [.. segment.Peaks.Select(peak => peak.LogPsd)],
                            10,
                            Marker.Triangle
                        ),
                    ]
                );
            }
        );

    private Points Cloud(SegmentSpectrum segment)
    {
        var n = segment.End - segment.Start + 1;
        var power = Periodogram.Of(
            analysis.Standardised.AsSpan(segment.Start - 1, n),
            analysis.Settings.Likelihood == Likelihood.Whittle ? analysis.Settings.Taper : 0.05
        );

        // An ordinate near zero would stretch the axis for nothing.
        var floor = segment.Lower.Min() - 7;
        var points = Thinning
            .Even(power.Length)
            .Select(j => (X: segment.Frequency[j + 1], Y: Math.Log(power[j]) + analysis.LogPsdOffset((j + 1.0) / n)))
            .Where(point => point.Y > floor)
            .ToList();
        return new(
            "periodogram",
            Palette.Grey,
            [.. points.Select(point => point.X)],
            [.. points.Select(point => point.Y)],
            3.5
        );
    }

    private IEnumerable<Layer> Truth(int sample, double[] frequency)
    {
        var (law, rate) = (truth?.At(sample), analysis.Series.Rate);
        return law is null
            ? []
            :
            [
                new Line(
                    "true",
                    Palette.Ink,
                    frequency,
                    [
                        .. frequency.Select(f =>
                            law.LogPsd(f / rate)
                            - Math.Log(rate)
                            + analysis.LogPsdOffset(f / rate)
                            - analysis.LogPsdOffset(0)
                        ),
                    ],
                    Width: 1.2
                ),
            ];
    }
}
