using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Summaries;

/// <summary>One spectrum's cycles and lines in the user's units. Frequencies are not rounded, since a clean line fixes a dozen digits.</summary>
internal sealed class CycleReport
{
    private const double Z = Estimate.Deviations95;

    private readonly Problem _problem;
    private readonly Extent _range;

    /// <param name="problem">Has the cycles.</param>
    /// <param name="spectrum">From 0.</param>
    /// <param name="range">Its samples.</param>
    public CycleReport(Problem problem, int spectrum, Extent range)
    {
        (_problem, _range) = (problem, range);

        // Rounding alone can make a line of up to half a step.
        var cycles = problem
            .Preparation.Cycles.Where(cycle => cycle.Spectrum == spectrum)
            .Select(cycle =>
                cycle.IsLikely
                    ? cycle with
                    {
                        Harmonics = Array.FindAll(cycle.Harmonics, harmonic =>
                            cycle.Line(harmonic).Amplitude > problem.RoundingAmplitude
                        ),
                    }
                    : cycle
            )
            .Where(cycle => cycle.Harmonics.Length > 0)
            .OrderByDescending(cycle => cycle.IsLikely)
            .ThenByDescending(cycle => cycle.Lines.Sum(line => line.Power))
            .ToList();
        var described = cycles.ConvertAll(cycle =>
            Describe(cycle) is var steady
                ? (Steady: steady, Moving: TrackReport.Of(problem, range, cycle, steady))
                : default
        );
        Cycles = [.. described.Select(one => one.Steady with { Track = one.Moving.Track })];
        Changes =
        [
            .. described.SelectMany((one, c) => one.Moving.Changes.Select(change => change with { Cycle = c + 1 })),
        ];
        Lines =
        [
            .. cycles
                .TakeWhile(cycle => cycle.IsLikely)
                .SelectMany((cycle, c) => cycle.Harmonics.Select(harmonic => Describe(cycle, c + 1, harmonic)))
                .OrderByDescending(line => line.Amplitude),
        ];
    }

    public SegmentCycle[] Cycles { get; }

    public SpectralLine[] Lines { get; }

    public GradualChange[] Changes { get; }

    private double Rate => _problem.Series.Rate;

    private int Middle => (_range.Start + _range.End - 1) / 2;

    /// <summary>The lines as peaks, with each one's power put on one Fourier frequency.</summary>
    /// <param name="background">Its log density in the standardised series, at each Fourier frequency.</param>
    public IEnumerable<Peak> Peaks(double[] background) =>
        Lines.Select(line =>
        {
            var under = background[
                Math.Min((int)Math.Round(line.Frequency / Rate * _range.Length), background.Length - 1)
            ];
            double Level(double amplitude) =>
                LogSpace.Sum(
                    under,
                    (2 * Math.Log(amplitude)) - _problem.Prepared.LogVariance + Math.Log(0.25 * _range.Length)
                );
            double InUserUnits(double amplitude) =>
                Math.Round(Level(amplitude) + _problem.LogPsdOffset(line.Frequency / Rate), 5);
            return new Peak
            {
                Frequency = line.Frequency,
                FrequencyLower = line.FrequencyLower,
                FrequencyUpper = line.FrequencyUpper,
                Period = line.Period,
                LogPsd = InUserUnits(line.Amplitude),
                LogPsdLower = InUserUnits(line.AmplitudeLower),
                LogPsdUpper = InUserUnits(line.AmplitudeUpper),
                Probability = line.Probability,
                Height = Math.Round(Level(line.Amplitude) - under, 5),
                IsLine = true,
            };
        });

    // That of a calendar's cycle holds its frequency, and also what the samples alone would say.
    private static (double Below, double Above) Reach(FittedCycle cycle) =>
        (
            Math.Clamp((Z * cycle.Deviation) - cycle.Offset, 0, 0.5 * cycle.Frequency),
            Math.Max((Z * cycle.Deviation) + cycle.Offset, 0)
        );

    // With time counted from the middle sample, which in an even number is half a sample before the middle.
    private Sinusoid FromMiddleSample(Sinusoid line)
    {
        var (sin, cos) = double.SinCosPi(line.Frequency * ((2 * Middle) - (_range.Start + _range.End - 1)));
        return new Sinusoid(
            line.Frequency,
            (line.Cosine * cos) + (line.Sine * sin),
            (line.Sine * cos) - (line.Cosine * sin)
        );
    }

    private SegmentCycle Describe(FittedCycle cycle)
    {
        var waveform = new double[Math.Clamp(PowerOfTwoFft.LengthFor(4 * cycle.Harmonics[^1].Multiple), 64, 2048)];
        foreach (var harmonic in cycle.Harmonics)
        {
            var wave = FromMiddleSample(cycle.Line(harmonic));
            Waves.Add((double)harmonic.Multiple / waveform.Length, wave.Cosine, wave.Sine, 0, waveform);
        }

        var (top, bottom) = (waveform.Max(), waveform.Min());
        var apart = (double)(Array.IndexOf(waveform, top) - Array.IndexOf(waveform, bottom)) / waveform.Length;
        var amplitude = cycle.Harmonics is [var only] ? cycle.Line(only).Amplitude : 0.5 * (top - bottom);
        var reach =
            Z
            * Math.Sqrt(
                cycle.Harmonics.Sum(harmonic => Math.Pow(harmonic.Along * double.SinPi(harmonic.Multiple * apart), 2))
            );
        var (below, above) = Reach(cycle);
        return new SegmentCycle
        {
            Frequency = Rate * cycle.Frequency,
            FrequencyLower = Rate * (cycle.Frequency - below),
            FrequencyUpper = Rate * (cycle.Frequency + above),
            Period = 1 / (Rate * cycle.Frequency),
            PeriodLower = 1 / (Rate * (cycle.Frequency + above)),
            PeriodUpper = 1 / (Rate * (cycle.Frequency - below)),
            Amplitude = _problem.Prepared.Amplitude(amplitude),
            AmplitudeLower = _problem.Prepared.Amplitude(Math.Max(amplitude - reach, 0)),
            AmplitudeUpper = _problem.Prepared.Amplitude(amplitude + reach),
            Probability = Math.Round(cycle.Probability, 4),
            Harmonics = cycle.Harmonics.Length,
            IsKnown = cycle.Fixing != Fixing.None,
            DriftProbability = Math.Round(cycle.DriftProbability, 4),
            Waveform = Array.ConvertAll(waveform, _problem.Prepared.Amplitude),
            PhaseIndex = Middle + 1,
            PhaseTime = _problem.Series.Times?[Middle],
        };
    }

    private SpectralLine Describe(FittedCycle cycle, int number, FittedHarmonic harmonic)
    {
        var line = cycle.Line(harmonic);
        var wave = FromMiddleSample(line.Folded(_range.Length));
        var (below, above) = Reach(cycle);
        (below, above) = line.Frequency < Math.Round(line.Frequency) ? (above, below) : (below, above);
        var lowest = Math.Max(wave.Frequency - (harmonic.Multiple * below), 0.1 * wave.Frequency);
        var highest = Math.Min(wave.Frequency + (harmonic.Multiple * above), 0.5);
        var (phase, ofPhase) = (
            Math.Atan2(-wave.Sine, wave.Cosine),
            Math.Min(Z * harmonic.Across / wave.Amplitude, Math.PI)
        );
        return new SpectralLine
        {
            Frequency = Rate * wave.Frequency,
            FrequencyLower = Rate * lowest,
            FrequencyUpper = Rate * highest,
            Period = 1 / (Rate * wave.Frequency),
            PeriodLower = 1 / (Rate * highest),
            PeriodUpper = 1 / (Rate * lowest),
            Amplitude = _problem.Prepared.Amplitude(wave.Amplitude),
            AmplitudeLower = _problem.Prepared.Amplitude(Math.Max(wave.Amplitude - (Z * harmonic.Along), 0)),
            AmplitudeUpper = _problem.Prepared.Amplitude(wave.Amplitude + (Z * harmonic.Along)),
            Probability = Math.Round(cycle.Probability * harmonic.Probability, 4),
            DriftProbability = Math.Round(cycle.DriftProbability, 4),
            Phase = phase,
            PhaseLower = phase - ofPhase,
            PhaseUpper = phase + ofPhase,
            PhaseIndex = Middle + 1,
            PhaseTime = _problem.Series.Times?[Middle],
            Cycle = number,
            Harmonic = harmonic.Multiple,
        };
    }
}
