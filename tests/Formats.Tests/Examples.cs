using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Tests;

/// <summary>Results written out by hand, so that what is said of them can be checked word for word.</summary>
internal static class Examples
{
    public static SegmentSpectrum Segment(Func<double, double> logPsd, int length = 1000, params Peak[] peaks)
    {
        double[] frequency = [.. Enumerable.Range(0, (length / 2) + 1).Select(j => (double)j / length)];
        double[] curve = [.. frequency.Select(logPsd)];
        return new SegmentSpectrum
        {
            Start = 1,
            End = length,
            Frequency = frequency,
            LogPsdMean = curve,
            LogPsdMedian = curve,
            LogPsdSd = [.. curve.Select(_ => 0.1)],
            Lower = [.. curve.Select(value => value - 0.2)],
            Upper = [.. curve.Select(value => value + 0.2)],
            Peaks = peaks,
        };
    }

    public static Peak PeakAt(double frequency, double probability = 1) =>
        new()
        {
            Frequency = frequency,
            FrequencyLower = 0.98 * frequency,
            FrequencyUpper = 1.02 * frequency,
            Period = frequency > 0 ? 1 / frequency : null,
            LogPsd = 3,
            LogPsdLower = 2.5,
            LogPsdUpper = 3.5,
            Probability = probability,
            Height = Math.Log(8),
            Width = 0.0123,
        };

    /// <summary>White noise about 400, with lines of amplitude 10 whose periods are known to a millionth.</summary>
    public static SegmentSpectrum WithLines(params double[] periods)
    {
        SpectralLine[] lines =
        [
            .. periods.Select(period => new SpectralLine
            {
                Frequency = 1 / period,
                FrequencyLower = 1 / (period * (1 + 1e-6)),
                FrequencyUpper = 1 / (period * (1 - 1e-6)),
                Period = period,
                PeriodLower = period * (1 - 1e-6),
                PeriodUpper = period * (1 + 1e-6),
                Amplitude = 10,
                AmplitudeLower = 9.9,
                AmplitudeUpper = 10.1,
                Probability = 1,
            }),
        ];
        var peaks = lines.Select(line =>
            PeakAt(line.Frequency) with
            {
                FrequencyLower = line.FrequencyLower,
                FrequencyUpper = line.FrequencyUpper,
                Width = null,
                IsLine = true,
            }
        );
        var white = Segment(_ => 0, peaks: [.. peaks]);
        return white with
        {
            Lines = lines,
            BackgroundLogPsd = white.LogPsdMean,
            Level = 400.123,
            LevelLower = 398.5,
            LevelUpper = 401.7,
        };
    }

    /// <summary>A default sweep that ARMA wins. Only its average has these segments.</summary>
    public static SweepResult Result(params SegmentSpectrum[] segments)
    {
        var average = new Fit
        {
            SegmentCountProbability = [.. segments.Select((_, s) => s == segments.Length - 1 ? 1.0 : 0)],
            AnyChangeProbability = segments.Length > 1 ? 1 : 0,
            ChangeProbability = [],
            ChangePoints = [.. segments.Skip(1).Select((_, s) => Cut(1000 * (s + 1)))],
            Segments = [.. segments.Select((one, s) => one with { Start = (1000 * s) + 1, End = 1000 * (s + 1) })],
        };
        var plain = average with { ChangePoints = [], Segments = [Segment(_ => 0)] };
        return new SweepResult
        {
            Series = new SeriesFacts
            {
                Length = 1000 * segments.Length,
                Rate = 1,
                TimeUnit = "day",
            },
            Settings = Presets.Fill(new SweepSettings()),
            Likelihood = Likelihood.Exact,
            Models =
            [
                Model(Kernel.Spline, 10, -105, 0),
                Model(Kernel.Spline, 20, -101, 0.2),
                Model(Kernel.Arma, 20, -100, 0.8),
            ],
            Optimal = plain with { Kernel = Kernel.Arma, Bases = 20 },
            Penalised = plain with { Kernel = Kernel.Spline, Bases = 10 },
            Averaged = average,
            Trace = new ChainTrace([], []),
            Warnings = [],
        };
    }

    private static ChangePoint Cut(int index) =>
        new()
        {
            Index = index,
            Lower = index - 2,
            Upper = index + 2,
            Probability = 1,
            Changed = [ChangeKind.Level, ChangeKind.Shape],
        };

    private static ModelSummary Model(Kernel kernel, int bases, double logEvidence, double probability) =>
        new()
        {
            Kernel = kernel,
            Bases = bases,
            LogEvidence = logEvidence,
            LogEvidenceError = 0.05,
            Probability = probability,
            MeanLogLikelihood = 0,
            Rhat = 1.002,
            EssBulk = 900,
            EssTail = 800,
        };
}
