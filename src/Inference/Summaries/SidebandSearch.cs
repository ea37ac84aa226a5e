using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// Finds runs of evenly spaced lines that no one cycle accounts for. Those of a bearing wander too much to be cycles, and are too
/// many for the noise's models. So the spikes that are left in the periodogram count too.
/// </summary>
internal static class SidebandSearch
{
    private const int MostLines = 60;
    private const int MostRuns = 2;

    // In Fourier frequencies: how well a spike is placed, and how near another is part of it.
    private const double DoubtOfSpike = 1.5;
    private const double WidthOfSpike = 16;

    /// <param name="problem">Has the samples.</param>
    /// <param name="range">Those of one spectrum.</param>
    /// <param name="lines">Its lines, strongest first.</param>
    public static List<Sidebands> In(Problem problem, Extent range, IEnumerable<SpectralLine> lines)
    {
        List<Member> free =
        [
            .. lines
                .Select(line => new Member(
                    line.Frequency,
                    0.5 * (line.FrequencyUpper - line.FrequencyLower),
                    line.Amplitude,
                    line.Cycle
                ))
                .Take(MostLines),
            .. Spikes(problem, range),
        ];
        List<Sidebands> found = [];
        while (found.Count < MostRuns && Longest(free) is [var first, .., var last] run)
        {
            var spacing = (last.Frequency - first.Frequency) / (run.Count - 1);
            found.Add(new(run.MaxBy(line => line.Amplitude)!.Frequency, spacing, run.Count));
            free = [.. free.Except(run)];
        }

        return found;
    }

    private static List<Member> Spikes(Problem problem, Extent range)
    {
        var (samples, n, rate) = (problem.Samples[range.Start..range.End], range.Length, problem.Series.Rate);
        var noise = Background.Of(samples, []);
        var scan = Scan.Whitened(noise.Weigh(noise.Whiten(samples)), noise, fineness: 2);
        List<Member> spikes = [];
        foreach (
            var (frequency, _, _) in scan.Summits(Math.Log(n) + 3, floor: 1).OrderByDescending(summit => summit.Power)
        )
        {
            if (
                spikes.Count < MostLines
                && spikes.TrueForAll(spike => Math.Abs((spike.Frequency / rate) - frequency) * n > WidthOfSpike)
            )
            {
                spikes.Add(
                    new(
                        frequency * rate,
                        DoubtOfSpike * rate / n,
                        problem.Prepared.Amplitude(2 * Sinusoid.Project(frequency, samples).Amplitude / n),
                        null
                    )
                );
            }
        }

        return spikes;
    }

    // Three may be evenly spaced by chance, so then they must be lines, and the middle one the strongest.
    private static List<Member>? Longest(List<Member> lines) =>
        lines
            .SelectMany(first =>
                lines.Where(second => second.Frequency > first.Frequency).Select(second => Run(first, second, lines))
            )
            .Where(run =>
                run.Count > 3
                || (
                    run is [{ Cycle: > 0 } below, { Cycle: > 0 } middle, { Cycle: > 0 } above]
                    && middle.Amplitude > Math.Max(below.Amplitude, above.Amplitude)
                )
            )
            .Where(run =>
                run.CountBy(line => line.Cycle ?? 0).All(count => count.Key == 0 || 2 * count.Value <= run.Count)
            )
            .MaxBy(run => (run.Count, run.Sum(line => line.Amplitude)));

    private static List<Member> Run(Member first, Member second, List<Member> lines)
    {
        List<Member> run = [first, second];
        while (true)
        {
            var spacing = (run[^1].Frequency - first.Frequency) / (run.Count - 1);
            double Miss(Member line) => Math.Abs(line.Frequency - run[^1].Frequency - spacing);
            var next = lines.MinBy(Miss)!;
            if (Miss(next) > Math.Min(next.Doubt + (2 * run[^1].Doubt) + first.Doubt, 0.05 * spacing))
            {
                return run;
            }

            run.Add(next);
        }
    }

    private sealed record Member(double Frequency, double Doubt, double Amplitude, int? Cycle);
}
