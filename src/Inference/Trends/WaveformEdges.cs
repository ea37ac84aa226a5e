using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Trends;

/// <summary>
/// The jumps that a cycle makes from one sample to the next. No few harmonics can follow one. And if the period is near a ratio of whole
/// numbers, a jump keeps to one sample for many periods and then slips to the next, which looks like a change.
/// </summary>
/// <param name="Sharpness">At each sample, the jumps less smooth ramps that keep exactly to the period. Without it the waveform is smooth.</param>
/// <param name="Count">In one period.</param>
internal sealed record WaveformEdges(double[] Sharpness, int Count)
{
    private const double JumpInDeviations = 5;

    // A jump is within so many samples of its place, in this share of the periods where it could be seen.
    private const double Slip = 1.25;
    private const double LeastShare = 0.8;

    // Half a ramp's width: a share of the period, but enough samples to leave nothing above the highest frequency.
    private const double RampShare = 0.125;
    private const double ShortestRamp = 2.5;

    /// <summary>Null if the cycle has none.</summary>
    /// <param name="samples">NaN where missing.</param>
    /// <param name="period">In samples.</param>
    public static WaveformEdges? In(double[] samples, double period)
    {
        double[] moves = [double.NaN, .. samples.Zip(samples.Skip(1), (before, after) => after - before)];
        double[] sizes = [.. moves.Where(double.IsFinite).Select(Math.Abs)];
        if (sizes.Length == 0 || period < 2 * ShortestRamp)
        {
            return null;
        }

        var least = JumpInDeviations * Quantiles.Of(sizes, 0.5) / 0.6745;
        var edges = new WaveformEdges(new double[samples.Length], 0);
        foreach (var sign in (int[])[1, -1])
        {
            var jumps = Enumerable.Range(0, moves.Length).Where(t => sign * moves[t] > least).ToList();
            while (jumps.Count > 0)
            {
                var commonest = jumps.CountBy(t => (int)(t % period)).MaxBy(bin => bin.Value).Key + 0.5;
                double Offset(int t) => Math.IEEERemainder(t - commonest, period);
                var near = jumps.FindAll(t => Math.Abs(Offset(t)) <= Slip + 0.5);
                var height = Quantiles.Of([.. near.Select(t => moves[t])], 0.5);
                if (!TryAdd(moves, commonest + near.Average(Offset), period, height, edges.Sharpness))
                {
                    break;
                }

                edges = edges with { Count = edges.Count + 1 };
                jumps = [.. jumps.Except(near)];
            }
        }

        return edges.Count > 0 ? edges : null;
    }

    // A steep rise that takes several samples is no jump: the samples show its timing.
    private static bool TryAdd(double[] moves, double first, double period, double height, double[] sharpness)
    {
        var reach = Math.Max(RampShare * period, ShortestRamp);
        List<(double Place, int Sample)> found = [];
        var (seen, absent) = (0, 0);
        for (var place = first - (2 * period); place < moves.Length + reach; place += period)
        {
            var from = (int)Math.Ceiling(place - Slip);
            var window = Enumerable.Range(from, (int)Math.Floor(place + Slip) + 1 - from).ToList();
            double Share(int t) => t >= 0 && t < moves.Length ? moves[t] / height : double.NaN;
            var steep = window.FindAll(t => Share(t) > 0.5);
            var hidden = window.FindAll(t => double.IsNaN(Share(t)));
            if (steep is [var only] && Share(only) < 1.5)
            {
                seen++;
                found.Add((place, only));
            }
            else if (hidden.Count > 0)
            {
                found.Add((place, hidden.MinBy(t => Math.Abs(t - place))));
            }
            else
            {
                absent++;
            }
        }

        if (seen <= LeastShare * (seen + absent))
        {
            return false;
        }

        foreach (var (place, sample) in found)
        {
            var middle = place - 0.5;
            for (var t = Math.Max((int)(middle - reach), 0); t < Math.Min(middle + reach, moves.Length); t++)
            {
                var along = Math.Clamp((t - middle) / reach, -1, 1);
                var ramp = 0.5 * (1 + along + (double.SinPi(along) / Math.PI));
                sharpness[t] += height * ((t >= sample ? 1 : 0) - ramp);
            }
        }

        return true;
    }
}
