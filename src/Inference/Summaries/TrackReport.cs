using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Summaries;

/// <summary>A cycle over time in the user's units, if it has a path or grows with the level.</summary>
internal static class TrackReport
{
    /// <param name="problem">The series.</param>
    /// <param name="range">The samples of the cycle's spectrum.</param>
    /// <param name="cycle">Its posterior.</param>
    /// <param name="steady">Its summary as a steady cycle.</param>
    public static (CycleTrack? Track, GradualChange[] Changes) Of(
        Problem problem,
        Extent range,
        FittedCycle cycle,
        SegmentCycle steady
    )
    {
        if (!cycle.IsLikely || !problem.Settings.Drifts || (cycle.Path is null && !(problem.Mean?.Growth > 0)))
        {
            return (null, []);
        }

        var (knots, rate) = (Knots.Over(range.Length), problem.Series.Rate);
        double[] Constant(double value) => [.. Enumerable.Repeat(value, knots.Count)];
        var path = cycle.Path
            ?? new CyclePath(Constant(0), Constant(0))
            {
                PhaseDeviation =
                [
                    .. knots.Samples.Select(t =>
                        double.Hypot(
                            cycle.Harmonics.Min(one => one.Across / cycle.Line(one).Amplitude / one.Multiple),
                            Math.PI * cycle.Deviation * ((2 * t) - range.Length)
                        )
                    ),
                ],
                LogGainDeviation = Constant(Math.Log(steady.AmplitudeUpper / steady.Amplitude) / Estimate.Deviations95),
                FrequencyDeviation = Constant(cycle.Deviation),
            };
        int[] samples = [.. knots.Samples.Select(t => range.Start + t)];
        var frequencies = path.Frequencies(cycle.Frequency, knots);
        Movement Of(Moving what, IEnumerable<double> means, double[] deviations, Func<double, double> inUnits) =>
            new(what, samples, [.. means.Zip(deviations, (mean, deviation) => new Estimate(mean, deviation))], inUnits)
            {
                Band = (rate * frequencies.Min(), rate * frequencies.Max()),
            };
        var frequency = Of(Moving.CycleFrequency, frequencies, path.FrequencyDeviation, value =>
            rate * Math.Max(value, 0.1 / range.Length)
        );
        var amplitude = Of(
            Moving.CycleAmplitude,
            path.LogGain.Zip(samples, (log, t) => log + Math.Log(problem.GainAt(t))),
            path.LogGainDeviation,
            log => steady.Amplitude * Math.Exp(log)
        );
        var phase = Of(Moving.CyclePhase, path.Phase, path.PhaseDeviation, radians => radians);

        // A phase that keeps within half a turn of a steady one's is easier to picture than the frequency that it implies.
        Movement[] candidates = [phase.Size > Math.PI ? frequency : phase, amplitude];

        // Growth with the level is said of the whole series, and is no change.
        var ownGain = Of(Moving.CycleAmplitude, path.LogGain, path.LogGainDeviation, Math.Exp);
        var shown = Array.FindAll(candidates, movement =>
            movement.IsCredible && (movement != amplitude || ownGain.IsCredible)
        );
        shown =
            shown.Length == 0 && cycle.Path is not null ? [candidates.MaxBy(movement => movement.Clearness)!] : shown;
        static double[] Column(Movement movement, Func<Estimate, double> value) =>
            [.. movement.Values.Select(value).Select(movement.InUserUnits)];
        return (
            new CycleTrack
            {
                Index = [.. samples.Select(t => t + 1)],
                Time = problem.Series.Times is { } labels ? [.. samples.Select(t => labels[t])] : null,
                Frequency = Column(frequency, one => one.Mean),
                FrequencyLower = Column(frequency, one => one.Lower),
                FrequencyUpper = Column(frequency, one => one.Upper),
                Amplitude = Column(amplitude, one => one.Mean),
                AmplitudeLower = Column(amplitude, one => one.Lower),
                AmplitudeUpper = Column(amplitude, one => one.Upper),
                Phase = path.Phase,
                PhaseSd = path.PhaseDeviation,
                LogGain = path.LogGain,
            },
            Array.ConvertAll(shown, movement => movement.Describe(problem.Series.Times))
        );
    }
}
