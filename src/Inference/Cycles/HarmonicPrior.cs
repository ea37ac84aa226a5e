using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>What the harmonics' strengths say of a cycle, with their amplitudes integrated out.</summary>
/// <param name="LogFactor">Against noise in which any of them may be an unrelated line.</param>
/// <param name="Occam">As in <see cref="Cycle"/>.</param>
/// <param name="Present">Those that are more likely than not, without their amplitudes.</param>
internal sealed record WeighedHarmonics(double LogFactor, double Occam, Harmonic[] Present);

/// <summary>
/// A harmonic's two amplitudes are normal, and their variance is ρ times that of their estimates, where ρ is ¼, 1, 4, 16 and so on. It is
/// a Markov chain over the harmonics, which mostly keeps near its last value. So a waveform's envelope is learned, and many faint
/// harmonics add up. The chain reaches harmonic k with probability 1/k, and may have the odd ones alone.
/// </summary>
internal static class HarmonicPrior
{
    public const double Stay = 0.4;
    public const double Rise = 0.15;
    public const double Fall = 0.3;
    public const double Jump = 0.15;
    public const double ShareOfOdd = 0.1;

    public static double Ratio(int level) => Math.ScaleB(1, (2 * level) - 2);

    /// <summary>The probability of a level at the first harmonic, and after a jump.</summary>
    public static double Start(int level) => level < 2 ? 0.05 : 0.9 * 3 / ((level + 1.0) * (level + 2));

    /// <summary>The probability that a harmonic follows the one before. A sharp edge folds over, but hardly within the first few.</summary>
    public static double Continues(int multiple, double frequency)
    {
        const double CostOfFolding = 12;
        var folds = multiple * frequency > 0.501 && (multiple - 1) * frequency <= 0.501;
        return (multiple - 1.0) / multiple * (folds ? Math.Exp(-CostOfFolding / multiple) : 1);
    }

    /// <param name="strengths">Of harmonics 1, 2 and so on. NaN for one that falls on another cycle's line.</param>
    /// <param name="frequency">Of the cycle.</param>
    /// <param name="costOfLone">Minus the log prior odds of an unrelated line at any one of them.</param>
    [MethodImpl(Lanes.Hot)]
    public static WeighedHarmonics Weigh(double[] strengths, double frequency, double costOfLone)
    {
        var count = strengths.Length;
        var levels = 5 + (int)(0.5 * Math.Log2(1 + strengths.Max(z => double.IsNaN(z) ? 0 : z)));
        double[] starts = [.. Enumerable.Range(0, levels).Select(Start)];

        // Likelihoods are taken over that of an exact fit, so that a very strong line loses no digits.
        var (own, lone, norms) = (new double[count][], new double[count], new double[count]);
        var logs = new double[levels];
        for (var k = 0; k < count; k++)
        {
            own[k] = new double[levels];
            if (double.IsNaN(strengths[k]))
            {
                lone[k] = 1;
                continue;
            }

            for (var level = 0; level < levels; level++)
            {
                own[k][level] = (-strengths[k] / (1 + Ratio(level))) - Math.Log(1 + Ratio(level));
                logs[level] = own[k][level] + Math.Log(starts[level]);
            }

            var ofLone = LogSpace.Sum(logs) - costOfLone;
            norms[k] = LogSpace.Sum(-strengths[k], ofLone);
            lone[k] = Math.Exp(ofLone - norms[k]);
            foreach (ref var value in own[k].AsSpan())
            {
                value = Math.Exp(value - norms[k]);
            }
        }

        var (ofAll, ofOdd) = (Chain(own, lone, starts, frequency, 1), Chain(own, lone, starts, frequency, 2));
        var (all, odd) = (ofAll.LogFactor + Math.Log(1 - ShareOfOdd), ofOdd.LogFactor + Math.Log(ShareOfOdd));
        var logFactor = LogSpace.Sum(all, odd);
        var (occam, present) = (-logFactor, new List<Harmonic>());
        var shareOfAll = Math.Exp(all - logFactor);
        for (var k = 0; k < count; k++)
        {
            var (probability, unfitted) = (0.0, 0.0);
            for (var level = 1; level < levels; level++)
            {
                var mass = double.Lerp(ofOdd.Posterior[k]?[level] ?? 0, ofAll.Posterior[k]![level], shareOfAll);
                probability += mass;
                unfitted += mass / (1 + Ratio(level));
            }

            if (probability > 0.5)
            {
                unfitted /= probability;
                present.Add(
                    new Harmonic(k + 1, 0, 0, unfitted / (1 - unfitted), strengths[k], Math.Min(probability, 1))
                );
                occam -= norms[k] + (strengths[k] * unfitted * unfitted);
            }
        }

        return new WeighedHarmonics(logFactor, occam, [.. present]);
    }

    // Backward and then forward, over every harmonic or every other. The posterior is that of having a line of each level.
    [MethodImpl(Lanes.Hot)]
    private static (double LogFactor, double[]?[] Posterior) Chain(
        double[][] own,
        double[] lone,
        double[] starts,
        double frequency,
        int stride
    )
    {
        var (count, levels) = (own.Length, starts.Length);
        double GoesOn(int k) =>
            k + stride >= count ? 0
            : stride == 1 ? Continues(k + 2, frequency)
            : Continues(k + 2, frequency) * Continues(k + 3, frequency);
        double Moved(double[] values, int level, double fromBelow, double fromAbove) =>
            (Stay * values[level])
            + (level > 0 ? fromBelow * values[level - 1] : Fall * values[0])
            + (level + 1 < levels ? fromAbove * values[level + 1] : 0);

        // Row k is the likelihood of what follows harmonic k, over exp(scales[k]).
        var (rest, scales) = (new double[count][], new double[count]);
        var next = new double[levels];
        double scale = 0;
        for (var k = (count - 1) / stride * stride; k >= 0; k -= stride)
        {
            var (goesOn, jumped) = (GoesOn(k), Jump * Blas.Dot(starts, next));
            scales[k] = Math.Max(scale, 0);
            var (ofEnd, ofMore) = ((1 - goesOn) * Math.Exp(-scales[k]), goesOn * Math.Exp(scale - scales[k]));
            rest[k] = new double[levels];
            for (var level = 0; level < levels; level++)
            {
                rest[k][level] = ofEnd + (ofMore * (Moved(next, level, Fall, Rise) + jumped));
            }

            for (var level = 0; level < levels; level++)
            {
                next[level] = rest[k][level] * (own[k][level] + lone[k]);
            }

            scale = scales[k] + Normalise(next);
        }

        var logFactor = scale + Math.Log(Blas.Dot(starts, next));
        var posterior = new double[]?[count];
        double[] prior = [.. starts];
        scale = 0;
        for (var k = 0; k < count; k += stride)
        {
            var factor = Math.Exp(scale + scales[k] - logFactor);
            var row = posterior[k] = new double[levels];
            for (var level = 0; level < levels; level++)
            {
                row[level] = factor * prior[level] * own[k][level] * rest[k][level];
                next[level] = prior[level] * (own[k][level] + lone[k]);
            }

            scale += Normalise(next) + Math.Log(GoesOn(k));
            for (var level = 0; level < levels; level++)
            {
                prior[level] = Moved(next, level, Rise, Fall) + (Jump * starts[level]);
            }
        }

        return (logFactor, posterior);
    }

    private static double Normalise(double[] values)
    {
        var total = Blas.Sum(values);
        foreach (ref var value in values.AsSpan())
        {
            value /= total;
        }

        return Math.Log(total);
    }
}
