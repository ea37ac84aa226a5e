using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Trends;

/// <summary>
/// A quick fit of the strongest cycles, as rivals to the mean's other terms: without them a sawtooth would be steps, and a slow
/// wave a trend. They stay in the series, whose cycles are found once its changes are known.
/// </summary>
/// <param name="Values">Their sum at each sample.</param>
/// <param name="Cost">What Schwarz's criterion asks for their frequencies and harmonics.</param>
/// <param name="LongestPeriod">In samples.</param>
/// <param name="Harmonics">Of the cycle that has the most.</param>
internal sealed record PilotCycles(double[] Values, double Cost, double LongestPeriod, int Harmonics)
{
    /// <summary>A square wave of no more periods than this is what anyone would call steps.</summary>
    public const int FewPeriods = 15;

    private const int MostCycles = 8;
    private const int MostHarmonics = 64;
    private const int HarmonicsForFrequency = 8;

    // Harmonics are tried until this many in a row have not paid. None pays for more than so many others.
    private const int Patience = 6;
    private const int MostGain = 5;
    private const int FewestPeriods = 2;
    private const int FewestSamples = 24;

    // The noise's level at a frequency is read from this many ordinates on each side.
    private const int Neighbours = 16;

    /// <summary>The part of <see cref="Values"/> that <see cref="WaveformEdges"/> make.</summary>
    public double[] Sharpness { get; init; } = [];

    /// <summary>The cycles of each piece of some residuals, in which a missing value is NaN. Null if there are none.</summary>
    public static PilotCycles? In(double[] residuals, Extent[] pieces)
    {
        var values = new double[residuals.Length];
        var sharpness = new double[residuals.Length];
        double cost = 0;
        double longest = 0;
        var richest = 0;

        foreach (var piece in pieces.Where(piece => piece.Length >= FewestSamples))
        {
            var samples = residuals[piece.Start..piece.End];
            var observed = Array.ConvertAll(samples, sample => double.IsNaN(sample) ? 0.0 : 1);
            var left = Array.ConvertAll(samples, sample => double.IsNaN(sample) ? 0 : sample);
            for (var cycle = 0; cycle < MostCycles && Strongest(left) is var (frequency, harmonics); cycle++)
            {
                richest = Math.Max(richest, harmonics);
                if (
                    harmonics > 1
                    && frequency * piece.Length > FewPeriods
                    && WaveformEdges.In(
                        [.. left.Select((value, t) => observed[t] > 0 ? value : double.NaN)],
                        1 / frequency
                    )
                        is { } edges
                )
                {
                    left = [.. left.Select((value, t) => value - (observed[t] * edges.Sharpness[t]))];
                    Blas.AddMultiple(edges.Sharpness, 1, sharpness.AsSpan(piece.Start));
                    cost += 2 * edges.Count * Math.Log(piece.Length);
                    (frequency, harmonics) = Strongest(left) ?? (frequency, harmonics);
                }

                for (var sweep = 0; sweep < 2; sweep++)
                {
                    for (var k = 1; k <= harmonics; k++)
                    {
                        Move(k * frequency, left, observed, values.AsSpan(piece.Start, piece.Length));
                    }
                }

                cost += (harmonics + 1.5) * Math.Log(piece.Length);
                longest = Math.Max(longest, 1 / frequency);
            }
        }

        Blas.AddMultiple(sharpness, 1, values);
        return cost > 0 ? new PilotCycles(values, cost, longest, richest) { Sharpness = sharpness } : null;
    }

    /// <summary>The frequency of the highest ordinate that stands out from its neighbours; null if none does.</summary>
    public static double? StrongestLine(double[] samples) => Line(samples)?.Frequency;

    // With the noise's level in each block of ordinates.
    private static (double Frequency, double[] Levels)? Line(double[] samples)
    {
        var n = samples.Length;
        var power = Periodogram.Of(samples, taper: 0.05);
        var levels = new double[(power.Length / Neighbours) + 1];
        for (var block = 0; block < levels.Length; block++)
        {
            double[] around =
            [
                .. power.Take(
                    Math.Max(0, (block * Neighbours) - (Neighbours / 2))..((block * Neighbours) + (3 * Neighbours / 2))
                ),
            ];
            levels[block] = (Quantiles.Of(around, 0.5) / Math.Log(2)) + 1e-30;
        }

        // Red noise falls steeply through the lowest block, so a line there must also be above the ordinates on its slower side.
        var top = -1;
        for (var j = FewestPeriods - 1; j < power.Length; j++)
        {
            var isPeak =
                power[j] > 2.5 * Math.Log(n) * levels[j / Neighbours]
                && (j >= Neighbours || power[j] > 4 * power[Math.Max(j - 2, 0)]);
            top = isPeak && (top < 0 || power[j] > power[top]) ? j : top;
        }

        return top < 0 ? null : (Summit(frequency => Power(frequency, samples), (top + 1.0) / n, 0.5 / n), levels);
    }

    // The strongest line's fundamental, with as many harmonics as pay for themselves.
    private static (double Frequency, int Harmonics)? Strongest(double[] samples)
    {
        if (Line(samples) is not var (strongest, levels))
        {
            return null;
        }

        var n = samples.Length;
        double Level(double frequency) =>
            levels[Math.Min((int)(Math.Abs(Math.IEEERemainder(frequency, 1)) * n), n / 2) / Neighbours];

        double Strength(double frequency) => Power(frequency, samples) / Level(frequency);
        (double Frequency, int Harmonics, double Gain) Family(double fundamental, int fewest)
        {
            // Harmonics above the highest frequency fold back, and with a whole period they fall on those below it.
            var period = 1 / fundamental;
            var isWhole = Math.Abs(period - Math.Round(period)) * n < period;
            var most = Math.Clamp((int)Math.Min(isWhole ? Math.Round(period) / 2 : period, n / 8), 1, MostHarmonics);
            (double Frequency, int Harmonics, double Gain) best = (fundamental, 1, double.NegativeInfinity);
            double gain = 0;
            for (var k = 1; k <= most && k <= Math.Max(best.Harmonics, fewest) + Patience; k++)
            {
                gain += Math.Min(Strength(k * fundamental), MostGain * Math.Log(n)) - Math.Log(n);
                best = gain > best.Gain && k >= fewest ? (fundamental, k, gain) : best;
            }

            return best;
        }

        // The strongest line of a train of pulses may be any of its first harmonics.

        var family = Enumerable
            .Range(1, Patience)
            .Where(k => k == 1 || strongest * n > k * FewestPeriods && Strength(strongest / k) > Math.Log(n))
            .Select(k => Family(strongest / k, k))
            .MaxBy(one => one.Gain);
        if (family.Harmonics > 1)
        {
            var ks = Enumerable.Range(1, Math.Min(family.Harmonics, HarmonicsForFrequency));
            family = Family(
                Summit(frequency => ks.Sum(k => Power(k * frequency, samples)), family.Frequency, 0.05 / n),
                (int)Math.Round(strongest / family.Frequency)
            );
        }

        return (family.Frequency, family.Harmonics);
    }

    // Each step goes to the top of a parabola through three points, and draws them closer.
    private static double Summit(Func<double, double> height, double at, double width)
    {
        for (var step = 0; step < 4; step++, width /= 3)
        {
            var (left, middle, right) = (height(at - width), height(at), height(at + width));
            var curvature = (2 * middle) - left - right;
            at +=
                width
                * (
                    curvature > 0 ? Math.Clamp(0.5 * (right - left) / curvature, -1, 1)
                    : right > left ? 1
                    : -1
                );
        }

        return at;
    }

    private static double Power(double frequency, double[] samples)
    {
        var wave = new double[samples.Length];
        Waves.Add(frequency, 1, 0, 0, wave);
        var cosine = Blas.Dot(wave, samples);
        Waves.Add(frequency, -1, 1, 0, wave);
        var sine = Blas.Dot(wave, samples);
        return ((cosine * cosine) + (sine * sine)) / samples.Length;
    }

    // Moves what a cosine and then a sine explain from the samples to the fit.
    private static void Move(double frequency, double[] samples, double[] observed, Span<double> fitted)
    {
        foreach (var cosine in (double[])[1, 0])
        {
            var wave = new double[samples.Length];
            Waves.Add(frequency, cosine, 1 - cosine, -0.5 * (samples.Length - 1), wave);
            var seen = new double[wave.Length];
            for (var t = 0; t < seen.Length; t++)
            {
                seen[t] = wave[t] * observed[t];
            }

            var squares = Blas.Dot(seen, seen);
            var coefficient = squares > 0.01 * samples.Length ? Blas.Dot(seen, samples) / squares : 0;
            Blas.AddMultiple(seen, -coefficient, samples);
            Blas.AddMultiple(wave, coefficient, fitted);
        }
    }
}
