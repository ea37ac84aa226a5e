using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>Fits one more cycle to what the others leave, with as many harmonics as the evidence asks for.</summary>
internal sealed class CycleGrower
{
    private const int MostTurns = 8;

    // The harmonics of a period that is seen less often are over a third of all frequencies, and could fit any slow wander.
    private const int FewestRepeats = 3;

    // A neighbourhood's level is noisy, so the autoregression stands unless the level is this many times its own.
    private const double PlainExcess = 1.4;

    private readonly double[] _taper;
    private readonly double _area;

    public CycleGrower(int length, int[] missing)
    {
        _taper = [.. Enumerable.Range(0, length).Select(t => Math.Pow(double.SinPi((t + 0.5) / length), 2))];
        Array.ForEach(missing, t => _taper[t] = 0);
        _area = Blas.Sum(_taper);
    }

    /// <summary>How many times louder the noise is near a frequency than its autoregression says.</summary>
    public static double Excess(Scan scan, Background noise, double frequency, double information) =>
        scan.Level(frequency) * noise.RoughInformation(frequency) / information is > PlainExcess and var level
            ? level
            : 1;

    /// <summary>Some samples less their mean, under Hann's window.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Tapered(double[] samples)
    {
        var mean = Blas.Dot(samples, _taper) / _area;
        var tapered = new double[samples.Length];
        for (var t = 0; t < tapered.Length; t++)
        {
            tapered[t] = (samples[t] - mean) * _taper[t];
        }

        return tapered;
    }

    /// <summary>The fit with a cycle at about this frequency as its last. Null if none of its harmonics is likely.</summary>
    /// <param name="others">Their lines are not its harmonics.</param>
    /// <param name="seed">Any harmonics that it has are a start.</param>
    /// <param name="likely">How many harmonics it may well have.</param>
    public CycleFit? Grow(CycleFit others, Cycle seed, int likely = 1)
    {
        var (n, cycle) = (others.Length, seed);
        double[] residual = [.. others.Residual];
        cycle.AddTo(residual, -1);
        var variance = double.PositiveInfinity;
        for (var turn = 0; turn < MostTurns; turn++)
        {
            // The noise is fitted without the next few harmonics, or it would rise to meet them.
            var most =
                cycle.Fixing == Fixing.None && cycle.Frequency * n < FewestRepeats
                    ? 1
                    : Cycle.MostHarmonics(cycle.Frequency, n);
            var reach = Math.Max(cycle.Highest, turn == 0 ? likely : 0);
            var known = cycle.Harmonics.ToDictionary(harmonic => harmonic.Multiple);
            var waves = new Sinusoid?[Math.Min(most, (4 * reach) + 12)];
            var (tapered, bare) = (Tapered(residual), residual.ToArray());
            for (var k = 1; k <= waves.Length; k++)
            {
                var frequency = k * cycle.Frequency;
                if (known.TryGetValue(k, out var harmonic))
                {
                    waves[k - 1] = cycle.Line(harmonic);
                }
                else if (!others.IsTaken(frequency))
                {
                    var isNext = k <= (2 * reach) + 4 && (frequency < 0.501 || k < n / 8);
                    var share = (Sinusoid.Fold(2 * frequency) * n < 1 ? 1 : 2) / _area;
                    waves[k - 1] = isNext
                        ? Sinusoid.Project(frequency, tapered).Times(share)
                        : new Sinusoid(frequency, 0, 0);
                    if (isNext)
                    {
                        waves[k - 1]!.Value.AddTo(bare, -1);
                    }
                }
            }

            var noise = Background.Of(bare, others.Missing);
            var grown = Chosen(others, cycle, waves, noise, noise.Weigh(noise.Whiten(bare)));
            if (grown.Harmonics.Length == 0)
            {
                return null;
            }

            cycle.AddTo(residual, 1);
            grown.AddTo(residual, -1);
            var isSettled =
                noise.Variance > 0.8 * variance && Math.Abs(grown.Harmonics.Length - known.Count) <= known.Count / 10;
            (var refined, residual) = CycleNewton.Refine([grown], residual, noise);
            (cycle, variance) = (refined[0], noise.Variance);
            if (isSettled)
            {
                break;
            }
        }

        return cycle.Frequency > 0.5 - (0.25 / n) || cycle.Frequency < 0.9 * Cycle.Lowest(n)
            ? cycle.Fixing == Fixing.None
                ? null
                : Joined()
            : Joined();
        CycleFit Joined() => new([.. others.Cycles, cycle], residual, others.Missing);
    }

    // The waves have been taken out of what was weighed.
    private static Cycle Chosen(CycleFit others, Cycle cycle, Sinusoid?[] waves, Background noise, double[] weighed)
    {
        var n = others.Length;
        var scan = Scan.Whitened(weighed, noise, fineness: 1);

        // Each fitted harmonic takes its own frequency's noise with it, so what is left seems too quiet.
        var fitted = 3.0 * (cycle.Harmonics.Length + others.Lines) / (n - others.Missing.Length);
        var left = 1 - Math.Min(0.5, cycle.Harmonics.Length > 2 ? Math.Max(fitted, 1 / (cycle.Frequency * n)) : fitted);
        var strengths = new double[waves.Length];
        for (var k = 0; k < waves.Length; k++)
        {
            strengths[k] = double.NaN;
            if (waves[k] is { } wave)
            {
                var information = noise.Information(wave.Frequency);
                var isAtEnd = Sinusoid.Fold(2 * wave.Frequency) * n < Cycle.Resolution;
                var more = Sinusoid.Project(wave.Frequency, weighed).Times((isAtEnd ? 1 : 2) / information);
                waves[k] = wave = new Sinusoid(wave.Frequency, wave.Cosine + more.Cosine, wave.Sine + more.Sine);
                strengths[k] =
                    (isAtEnd ? 1 : 0.5)
                    * left
                    * wave.Power
                    * information
                    / Excess(scan, noise, wave.Frequency, information);
            }
        }

        // What folds over is the tail of a waveform. A louder line there is another's, or shows that the period is longer.
        var unfolded = (int)Math.Min(0.501 / cycle.Frequency, waves.Length);
        var loudest = waves[(unfolded / 2)..unfolded].Max(wave => wave?.Power) ?? 0;
        for (var k = unfolded; k < waves.Length; k++)
        {
            strengths[k] =
                strengths[k] > Cycle.Clear && waves[k]!.Value.Power > 2 * loudest ? double.NaN : strengths[k];
        }

        var costOfLone = others.CostOfLoneIn(scan);
        var (_, occam, present) = HarmonicPrior.Weigh(strengths, cycle.Frequency, costOfLone);
        if (cycle.Fixing == Fixing.None && Cycle.Stray(present) is { } stray)
        {
            strengths[stray - 1] = double.NaN;
            (_, occam, present) = HarmonicPrior.Weigh(strengths, cycle.Frequency, costOfLone);
        }

        // That quietness also flatters the likelihood.
        occam += (1 - left) * present.Sum(harmonic => 1 / (1 + harmonic.Slack));
        if (present.Length == 0 && cycle.Fixing == Fixing.Given && waves[0] is not null)
        {
            const double Slack = 0.25;
            present = [new Harmonic(1, 0, 0, Slack, strengths[0])];
            occam += strengths[0] * (1 - Math.Pow(Slack / (1 + Slack), 2));
        }

        return cycle with
        {
            Occam = occam,
            Harmonics = Array.ConvertAll(present, harmonic =>
                harmonic with
                {
                    Cosine = waves[harmonic.Multiple - 1]!.Value.Cosine / (1 + harmonic.Slack),
                    Sine = waves[harmonic.Multiple - 1]!.Value.Sine / (1 + harmonic.Slack),
                }
            ),
        };
    }
}
