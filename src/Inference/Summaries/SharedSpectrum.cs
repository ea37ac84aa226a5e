using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>One spectrum, as each of the segments that share it reports it: with its own level, slope and gain.</summary>
internal sealed class SharedSpectrum
{
    private const int Draws = 200;

    private readonly Problem _problem;
    private readonly MeanBySample _mean;
    private readonly SegmentPosterior _posterior;
    private readonly SegmentSpectrum _spectrum;
    private readonly double[] _edges;
    private readonly double[][] _powers;

    /// <param name="problem">The series.</param>
    /// <param name="mean">What was taken out of it.</param>
    /// <param name="posterior">The draws of the spectrum.</param>
    /// <param name="spectrum">Their summary, as of the samples without their mean.</param>
    public SharedSpectrum(Problem problem, MeanBySample mean, SegmentPosterior posterior, SegmentSpectrum spectrum)
    {
        _problem = problem;
        _mean = mean;
        _posterior = posterior;
        _spectrum = spectrum;
        var range = posterior.Range;
        _edges = LevelPosterior.Edges(range.Length);
        _powers = CellPowers.Of(CurveDraw.Sample(posterior.Curves, Draws), _edges);
    }

    public SegmentSpectrum In(Extent segment)
    {
        var (range, rate, prepared) = (_posterior.Range, _problem.Series.Rate, _problem.Prepared);
        int[] observed = [.. Enumerable.Range(segment.Start, segment.Length).Where(t => !_problem.Gaps.Contains(t))];
        observed = observed.Length < 2 ? [.. Enumerable.Range(segment.Start, segment.Length)] : observed;
        var gain = _mean.Gains.AsSpan(segment.Start, segment.Length) is var gains ? Blas.Sum(gains) / gains.Length : 1;
        var noise = Array.ConvertAll(observed, t => _problem.Standardised[t] * _mean.Gains[t]);
        var times = Array.ConvertAll(observed, t => (double)t);
        Blas.Centre(times, times);

        // Gaps make the variances larger than those of a whole segment, about as they would in white noise.
        double n = segment.Length;
        var lost = n * ((n * n) - 1) / 12 / Blas.Dot(times, times);
        var slopes = Posterior(LeastSquares.Slope(noise, times), SlopeKernel(segment.Length), gain * gain * lost);
        var ofTrend = _mean.Slope(segment);
        double Slope(double probability) =>
            Math.Clamp(
                rate * (ofTrend + prepared.Amplitude(slopes.Quantile(probability))),
                double.MinValue,
                double.MaxValue
            );

        var levels =
            segment == range
                ? null
                : Posterior(noise.Average() / gain, LevelPosterior.Kernel(_edges, segment.Length), n / observed.Length);
        var ofMean = _mean.Average(segment);
        double Level(double probability, double? ofWhole) =>
            ofMean + (gain * (levels is null ? ofWhole!.Value : prepared.Level(levels.Quantile(probability))));

        return Scaled(_spectrum, gain) with
        {
            Start = segment.Start + 1,
            End = segment.End,
            StartTime = _problem.Series.Times?[segment.Start],
            EndTime = _problem.Series.Times?[segment.End - 1],
            Level = Level(0.5, _spectrum.Level),
            LevelLower = Level(0.025, _spectrum.LevelLower),
            LevelUpper = Level(0.975, _spectrum.LevelUpper),
            Slope = Slope(0.5),
            SlopeLower = Slope(0.025),
            SlopeUpper = Slope(0.975),
        };
    }

    private static SegmentSpectrum Scaled(SegmentSpectrum spectrum, double gain)
    {
        if (gain == 1)
        {
            return spectrum;
        }

        var (factor, shift) = (gain * gain, Math.Round(2 * Math.Log(gain), 5));
        double[] Shifted(IEnumerable<double> logs) => [.. logs.Select(log => Math.Round(log + shift, 5))];
        return spectrum with
        {
            LogPsdMean = Shifted(spectrum.LogPsdMean),
            LogPsdMedian = Shifted(spectrum.LogPsdMedian),
            Lower = Shifted(spectrum.Lower),
            Upper = Shifted(spectrum.Upper),
            BackgroundLogPsd = spectrum.BackgroundLogPsd is { } background ? Shifted(background) : null,
            Lines = spectrum
                .Lines?.Select(line =>
                    line with
                    {
                        Amplitude = gain * line.Amplitude,
                        AmplitudeLower = gain * line.AmplitudeLower,
                        AmplitudeUpper = gain * line.AmplitudeUpper,
                    }
                )
                .ToArray(),
            Cycles = spectrum
                .Cycles?.Select(cycle =>
                    cycle with
                    {
                        Amplitude = gain * cycle.Amplitude,
                        AmplitudeLower = gain * cycle.AmplitudeLower,
                        AmplitudeUpper = gain * cycle.AmplitudeUpper,
                        Waveform = [.. cycle.Waveform.Select(value => gain * value)],
                    }
                )
                .ToArray(),
            Peaks =
            [
                .. spectrum.Peaks.Select(peak =>
                    peak with
                    {
                        LogPsd = peak.LogPsd + shift,
                        LogPsdLower = peak.LogPsdLower + shift,
                        LogPsdUpper = peak.LogPsdUpper + shift,
                    }
                ),
            ],
            Bands =
            [
                .. spectrum.Bands.Select(band =>
                    band with
                    {
                        Power = factor * band.Power,
                        Lower = factor * band.Lower,
                        Upper = factor * band.Upper,
                    }
                ),
            ],
        };
    }

    // A weighted sum of the samples has the variance ∫ S(ν) |W(ν)|² dν in each draw.
    private NormalMixture Posterior(double estimate, double[] kernel, double factor) =>
        new([.. _powers.Select(powers => (1.0 / _powers.Length, estimate, factor * Blas.Dot(powers, kernel)))]);

    // |W|² of the least-squares slope of n samples. With θ = πν, Σ t sin 2θt = (sin nθ cos θ − n cos nθ sin θ) / (2 sin²θ).
    private double[] SlopeKernel(int n)
    {
        const int PointsACell = 8;
        var squares = n * (((double)n * n) - 1) / 12;
        double Power(double frequency, bool isAveraged)
        {
            var (sine, cosine) = double.SinCosPi(frequency);
            var (sineOfAll, cosineOfAll) = double.SinCosPi(n * frequency);
            var numerator = isAveraged
                ? 0.5 * ((cosine * cosine) + ((double)n * n * sine * sine))
                : Math.Pow((sineOfAll * cosine) - (n * cosineOfAll * sine), 2);
            return n * frequency < 0.01
                ? Math.Pow(2 * Math.PI * frequency, 2)
                : numerator / Math.Pow(2 * sine * sine * squares, 2);
        }

        return
        [
            .. _edges.Zip(_edges.Skip(1), (from, to) =>
                Enumerable
                    .Range(0, PointsACell)
                    .Average(i =>
                        Power(double.Lerp(from, to, (i + 0.5) / PointsACell), isAveraged: (to - from) * n > 2)
                    )
            ),
        ];
    }
}
