using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Summaries;

/// <summary>Where each line of a spectrum has its power, in the order of <see cref="Problem.LinesOf"/>.</summary>
internal static class LinePlaces
{
    /// <summary>Frequencies in cycles a sample, each with what the line's power is multiplied by there.</summary>
    /// <param name="problem">Has the cycles.</param>
    /// <param name="spectrum">From 0.</param>
    /// <param name="sample">Where moving cycles are taken. If null, they are averaged over their paths.</param>
    public static List<(double Frequency, double Weight)[]> Of(Problem problem, int spectrum, int? sample) =>
        [
            .. problem
                .CyclesOf(spectrum)
                .SelectMany(cycle =>
                {
                    var places = cycle.Path is { } path ? Along(problem, cycle, path, sample) : [(cycle.Frequency, 1)];
                    return cycle.Harmonics.Select(harmonic =>
                        Array.ConvertAll(places, place =>
                            (Sinusoid.Fold(harmonic.Multiple * place.Frequency), place.Weight)
                        )
                    );
                }),
        ];

    private static (double Frequency, double Weight)[] Along(
        Problem problem,
        FittedCycle cycle,
        CyclePath path,
        int? sample
    )
    {
        const int PlacesAFourierFrequency = 8;
        var range = problem.Partitions.Segment(problem.Plan.Likeliest, cycle.Spectrum);
        var knots = Knots.Over(range.Length);
        var frequencies = path.Frequencies(cycle.Frequency, knots);
        var crossed = (frequencies.Max() - frequencies.Min()) * cycle.Harmonics[^1].Multiple * range.Length;
        var count = (int)Math.Min(knots.Count + (PlacesAFourierFrequency * crossed), range.Length);
        var times = sample is { } at ? [at - range.Start] : CurveDraw.Spread(range.Length, count);

        // A line that keeps within one Fourier frequency is not shared by two.
        return Array.ConvertAll(times, t =>
            (
                crossed < 1 ? cycle.Frequency : knots.At(frequencies, t),
                Math.Exp(2 * knots.At(path.LogGain, t)) / times.Length
            )
        );
    }
}
