using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Formats.Figures;

/// <summary>Each segment's periodogram, estimate, band, peaks and lines, beside some splines and the truth if it is known.</summary>
internal sealed class SpectrumFigures(Problem problem, KnownProcess? truth = null)
{
    private const int MostDrawn = 24;

    private readonly Lazy<MeanBySample> _mean = new(() => new MeanBySample(problem));

    /// <summary>One model's spectra.</summary>
    public IEnumerable<Figure> Of(Fit fit) => Of(fit, $"optimal, {NameOf(fit)}", [], "");

    public IEnumerable<Figure> Of(SweepResult result)
    {
        var optimal = result.Optimal;
        var penalised = result.Penalised;
        var penalisedIsOptimal = penalised is not null && IsSame(penalised, optimal);
        List<Comparison> others = [];
        if (!SweepResult.ShowsAverage(result.Settings))
        {
            if (result.Smallest is { } smallest && !IsSame(smallest, optimal) && !IsSame(smallest, penalised))
            {
                others.Add(new Comparison(smallest, NameOf(smallest), Palette.Orange, Dash.Dot, 1.5));
            }

            if (penalised is not null && !penalisedIsOptimal)
            {
                others.Add(new Comparison(penalised, $"penalised, {NameOf(penalised)}", Palette.Green, Dash.Dash, 1.5));
            }

            var remark = penalisedIsOptimal ? " The penalised choice of M is the same." : "";
            return Of(optimal, $"optimal, {NameOf(optimal)}", others, remark);
        }

        if (result.Models.Count == 1)
        {
            return Of(result.Shown, NameOf(optimal), [], "");
        }

        if (KernelTraits.Of(optimal.Kernel!.Value).SweepsBases)
        {
            others.Add(new Comparison(optimal, $"optimal, {NameOf(optimal)}", Palette.Orange, Dash.Dot, 1));
        }

        if (penalised is not null && !penalisedIsOptimal)
        {
            others.Add(new Comparison(penalised, $"penalised, {NameOf(penalised)}", Palette.Green, Dash.Dash, 1));
        }

        // A spline that cuts the series otherwise describes other samples.
        others.RemoveAll(other => other.Fit.Segments.Count != result.Shown.Segments.Count);
        return Of(
            result.Shown,
            "average",
            others,
            $" It averages the models{(others.Count > 0 ? "; thin curves are single splines" : "")}."
        );
    }

    private static bool IsSame(Fit fit, Fit? other) => fit.Kernel == other?.Kernel && fit.Bases == other?.Bases;

    private static string NameOf(Fit fit) => ModelSelection.Describe(new ModelId(fit.Kernel!.Value, fit.Bases ?? 0));

    private static int Middle(SegmentSpectrum segment) => (segment.Start + segment.End) / 2;

    private static int Nearest(SegmentSpectrum segment, double frequency)
    {
        var above = segment.Frequency.Count(reported => reported < frequency);
        var beside = new[] { above - 1, above }.Where(entry => entry >= 0 && entry < segment.Frequency.Count);
        return beside.MinBy(entry => Math.Abs(segment.Frequency[entry] - frequency));
    }

    /// <summary>
    /// A line has no width, so it is a stem at its own frequency. Joined to the neighbouring Fourier frequencies, a slow
    /// one would look like a broad peak on a log axis.
    /// </summary>
    private static Line Stem(Peak line, SegmentSpectrum segment, IReadOnlyList<double> background) =>
        new(
            "",
            Palette.Purple,
            [line.Frequency, line.Frequency],
            [background[Nearest(segment, line.Frequency)], line.LogPsd]
        );

    private static Line Beside(Comparison other, int sample)
    {
        var segment = other.Fit.Segments.First(segment => segment.End >= sample);
        var curve = segment.BackgroundLogPsd ?? segment.LogPsdMean;
        var drawn = Thinning.Spectrum(curve);
        return new Line(
            other.Name,
            other.Colour,
            segment.Frequency.At(drawn),
            curve.At(drawn),
            other.Dash,
            other.Width
        );
    }

    private static IEnumerable<Layer> Markers(string name, IEnumerable<Peak> peaks, string colour, Marker marker)
    {
        var marked = peaks.ToList();
        if (marked.Count > 0)
        {
            double[] frequency = [.. marked.Select(peak => peak.Frequency)];
            yield return new Points(name, colour, frequency, [.. marked.Select(peak => peak.LogPsd)], 10, marker);
        }
    }

    private IEnumerable<Figure> Of(Fit fit, string name, List<Comparison> others, string remark)
    {
        var opensLogarithmic = OpeningView.IsLogarithmic(fit.Segments);
        var spans = SpectrumSpan.Of(fit);
        var which = spans.Count > MostDrawn ? $" Only the {MostDrawn} longest spectra are drawn." : "";
        foreach (
            var shared in spans
                .OrderByDescending(span => span.End - span.Start)
                .Take(MostDrawn)
                .OrderBy(span => span.First)
        )
        {
            var segment = shared.Whole;
            var gain = _mean.Value.Gains[(shared.Longest.Start - 1)..shared.Longest.End].Average();
            var span = $"{segment.StartTime ?? $"samples {segment.Start}"} to {segment.EndTime ?? $"{segment.End}"}";
            var lines = segment.Lines is [_, ..]
                ? " Each line is a stem on the background, and leaks into the periodogram around it."
                : "";
            var lowest = segment.Peaks.Select(peak => peak.Frequency).Append(segment.Frequency[1]).Where(f => f > 0);
            yield return new Figure(
                $"spectrum-{shared.First}",
                spans.Count == 1 ? "The spectrum" : $"The spectrum of {shared.Name}, {span}",
                $"The estimate with its pointwise 95% band.{remark}{lines} On this scale the periodogram scatters mostly below the spectrum.{which}",
                new Axis(Findings.FrequencyTitle(problem.Facts), From: 0, To: 0.5 * problem.Series.Rate),
                new Axis("log PSD"),
                [.. Layers(segment, Cloud(segment, gain), fit.Central(segment), name, others)]
            )
            {
                Views = new Views(opensLogarithmic, lowest.Min(), Findings.PeriodTitle(problem.Facts)),
            };
        }
    }

    private IEnumerable<Layer> Layers(
        SegmentSpectrum segment,
        Points cloud,
        IReadOnlyList<double> estimate,
        string name,
        List<Comparison> others
    )
    {
        var lines = segment.Peaks.Where(peak => peak.IsLine).ToList();
        var curve = lines.Count > 0 ? segment.BackgroundLogPsd ?? estimate : estimate;
        var drawn = Thinning.Spectrum(curve);
        var frequency = segment.Frequency.At(drawn);

        // At a line the band is that of the line's power, not the background's.
        int[] banded = [.. drawn.Except(lines.Select(line => Nearest(segment, line.Frequency)))];
        var byPaper = problem.Settings.PeakMethod == PeakMethod.Paper;
        var peaks = segment.Peaks.Where(peak => !peak.IsLine && (byPaper || peak.IsCredible));

        return
        [
            .. Untrusted([.. cloud.Y, .. segment.Lower, .. segment.Upper]),
            cloud,
            new Band(
                "95% band",
                Palette.Blue,
                segment.Frequency.At(banded),
                segment.Lower.At(banded),
                segment.Upper.At(banded)
            ),
            .. others.Select(other => Beside(other, Middle(segment))),
            new Line(lines.Count > 0 ? "background" : name, Palette.Blue, frequency, curve.At(drawn)),
            .. Truth(Middle(segment) - 1, frequency),
            .. lines.Select(line => Stem(line, segment, curve)),
            .. Markers("peak", peaks, Palette.Vermillion, Marker.Triangle),
            .. Markers("line", lines, Palette.Purple, Marker.Diamond),
        ];
    }

    private IEnumerable<Layer> Untrusted(double[] levels)
    {
        var highest = 0.5 * problem.Series.Rate;
        if (problem.Series.TrustedFrequency is { } trusted && trusted < highest)
        {
            double[] bottom = [levels.Min(), levels.Min()];
            double[] top = [levels.Max(), levels.Max()];
            yield return new Band("not to be trusted", Palette.Ink, [trusted, highest], bottom, top);
        }
    }

    private Points Cloud(SegmentSpectrum segment, double gain)
    {
        var n = segment.End - segment.Start + 1;
        var power = Periodogram.Of(
            problem.WithCycles(new Extent(segment.Start - 1, segment.End)),
            problem.Settings.Likelihood == Likelihood.Whittle ? problem.Settings.Taper : 0.05
        );

        // An ordinate near zero would stretch the axis for nothing.
        var floor = segment.Lower.Min() - 7;
        var atPeaks = segment.Peaks.Select(peak => segment.FourierIndex(Nearest(segment, peak.Frequency)) - 1);
        var points = Thinning
            .DenseAtFirst(power.Length)
            .Union(atPeaks.Where(j => j >= 0 && j < power.Length))
            .Select(j =>
                (
                    X: problem.Series.Rate * (j + 1) / n,
                    Y: Math.Log(gain * gain * power[j]) + problem.LogPsdOffset((j + 1.0) / n)
                )
            )
            .Where(point => point.Y > floor)
            .ToList();
        return new(
            problem.Gaps.In(new Extent(segment.Start - 1, segment.End)).IsEmpty
                ? "periodogram"
                : "periodogram, gaps filled",
            Palette.Grey,
            [.. points.Select(point => point.X)],
            [.. points.Select(point => point.Y)],
            3.5
        );
    }

    private IEnumerable<Layer> Truth(int sample, double[] frequency)
    {
        var (law, rate) = (truth?.At(sample), problem.Series.Rate);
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
                            + problem.LogPsdOffset(f / rate)
                            - problem.LogPsdOffset(0)
                        ),
                    ],
                    Width: 1.2
                ),
            ];
    }

    /// <summary>Another fit, whose background is drawn beside the estimate.</summary>
    private sealed record Comparison(Fit Fit, string Name, string Colour, Dash Dash, double Width);
}
