namespace SdeCluster.Inference.Cycles;

/// <summary>Weighs a cycle against the noise that could stand in for it: an autoregression that is fitted again, or a narrow peak.</summary>
internal static class CycleOdds
{
    /// <summary>Log odds beyond any doubt.</summary>
    public const double Decisive = 30;

    private const int MostLinesAsked = 4;

    // In Fourier frequencies. A peak may have been taken for several lines.
    private static readonly double[] s_reaches = [0, 2.5, 8, 24];
    private const double ReachOfDrift = 6;

    /// <summary>The log odds that it is there, given the others.</summary>
    public static double Of(CycleFit fit, Cycle cycle)
    {
        if (IsTail(fit, cycle))
        {
            return double.NegativeInfinity;
        }

        // A long autoregression can repeat a waveform almost exactly, and is then no noise but that cycle in disguise.
        var againstPeak = AgainstPeak(fit, cycle);
        if (againstPeak is > Decisive and < double.PositiveInfinity)
        {
            return againstPeak;
        }

        var others = fit.Without(cycle);
        var againstNoise = fit.Noise.LogEvidence - fit.CostOf(cycle) - others.Noise.LogEvidence - others.SavedOver(fit);
        // Plain noise is among the rivals of both, so their odds are not added.
        return Math.Min(againstNoise, againstPeak);
    }

    /// <summary>Whether it is too faint to be told from the further harmonics of a stronger cycle.</summary>
    public static bool IsTail(CycleFit fit, Cycle cycle) =>
        cycle.Fixing == Fixing.None
        && fit.Cycles.Any(other => other.Power > cycle.Power && cycle.Lines.Max(line => line.Power) < 4 * other.Tail);

    /// <summary>The log odds against a narrow peak alone.</summary>
    public static double AgainstPeak(CycleFit fit, Cycle cycle)
    {
        var asked = cycle
            .Harmonics.Where(harmonic => harmonic.Strength > Cycle.Clear)
            .OrderByDescending(harmonic => harmonic.Strength)
            .Take(MostLinesAsked)
            .Select(harmonic => (Harmonic: harmonic, Wander: Wander.At(fit, cycle.Seen(harmonic))))
            .Where(line => line.Wander is not null)
            .ToList();
        if (asked.Count == 0)
        {
            return double.PositiveInfinity;
        }

        if (cycle.Harmonics.Length > 1)
        {
            // Each line is charged for a frequency, as each peak is.
            return asked.Sum(line =>
                    line.Wander!.LogOdds(
                        [cycle.Line(line.Harmonic)],
                        fit.CostOfLone + Math.Log(line.Harmonic.Strength) + 2,
                        null
                    )
                ) + (cycle.Harmonics.Length - asked.Count);
        }

        double Distance(Sinusoid line) =>
            Math.Abs(Sinusoid.Fold(line.Frequency) - cycle.Seen(cycle.Strongest)) * fit.Length;
        var stronger = fit
            .Cycles.SelectMany(other => other.Lines)
            .Where(line => line.Power > cycle.Power && Distance(line) < ReachOfDrift)
            .Select(line => (Sinusoid?)line)
            .MaxBy(line => line!.Value.Power);
        var weaker = fit
            .Cycles.Where(other => other.Harmonics.Length == 1 && other.Power <= cycle.Power)
            .OrderBy(other => Distance(other.Lines.First()))
            .ToList();
        return s_reaches
            .Select(reach => weaker.FindAll(other => Distance(other.Lines.First()) <= reach))
            .DistinctBy(group => group.Count)
            .Min(group =>
                asked[0].Wander!.LogOdds([.. group.SelectMany(other => other.Lines)], group.Sum(fit.CostOf), stronger)
            );
    }
}
