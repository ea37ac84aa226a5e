using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Scores;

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

        // A band's few samples cannot show the bursts or the waveform that the whole has.
        var isDependent = new Lazy<bool>(() =>
            NoiseCheck.Of(Array.FindAll(fit.Scores(), double.IsFinite), []).IsDependent
        );
        DriftVerdict Cautious(DriftVerdict own) =>
            own.LogOdds > 0 && own.Window.Share == 1 && isDependent.Value
                ? own.In(Fluctuation.Slowed(own.Window, own.Still[0], own.Moving[0]))
                : own;
        SlowBand? Weigh(Octave octave) =>
            DriftVerdict.Of(
                new NoiseWindow(octave.Samples, hasHeavyTails: false, SamplesAShape)
                {
                    LogPriorOdds = whole.Window.LogPriorOdds - Math.Log(octaves.Count),
                }
            )
                is { } verdict
                ? new(octave, Cautious(verdict))
                : null;
        return [.. octaves.Select(Weigh).OfType<SlowBand>().OrderByDescending(band => band.LogOdds)];
    }
}
