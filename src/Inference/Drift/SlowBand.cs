using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Drift;

/// <summary>Whether one slow band of a fit's innovations drifts.</summary>
/// <param name="Octave">The band.</param>
/// <param name="Verdict">On its samples.</param>
internal sealed record SlowBand(Octave Octave, DriftVerdict Verdict)
{
    private const double Highest = 0.125;
    private const int SamplesAShape = 5;

    public double LogOdds => Verdict.LogOdds;

    /// <summary>The likeliest first. All together have the prior odds of one drift. Gaps are filled with noise that stands still.</summary>
    public static List<SlowBand> In(DriftVerdict whole)
    {
        var fit = whole.Best;
        var (unit, random) = (Math.Exp(-fit.Tails().LogDeviation), new RandomStream(1));
        var octaves = Octave.Of(
            Array.ConvertAll(fit.Scores(), score => double.IsNaN(score) ? random.Normal() : unit * score),
            Highest
        );
        SlowBand? Weigh(Octave octave) =>
            DriftVerdict.Of(
                new NoiseWindow(octave.Samples, hasHeavyTails: false, SamplesAShape)
                {
                    LogPriorOdds = whole.Window.LogPriorOdds - Math.Log(octaves.Count),
                }
            )
                is { } verdict
                ? new(octave, verdict)
                : null;
        return [.. octaves.Select(Weigh).OfType<SlowBand>().OrderByDescending(band => band.LogOdds)];
    }

    /// <summary>The log of the evidence for a step in the band, at a time from 0 to 1, over that for its drift with its prior odds.</summary>
    public double LogFactorOfStep(double time)
    {
        var window = Verdict.Window.SteppingAt(
            Math.Clamp((int)Math.Round(time * Octave.Samples.Length), 1, Octave.Samples.Length - 1)
        );
        var stepping = window.Fit(Verdict.Best.Orders, drifts: false, Verdict.Best);
        return (stepping?.LogEvidence ?? double.NegativeInfinity) - Verdict.OfMoving;
    }
}
