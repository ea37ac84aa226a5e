using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Sampling;

/// <summary>Finds a stretch to suggest for samples that long gaps leave too empty.</summary>
internal static class FullStretch
{
    /// <summary>The share of a suggested stretch that its samples fill, at their usual step.</summary>
    private const double Full = 0.6;
    private const int MostCuts = 30;

    public static string Advice(Observations samples)
    {
        var times = samples.Times;
        var step = Spacing.UsualStep(times);
        double Width(int after) => times[after] - times[after - 1];

        // The fuller side of the widest gap is kept until it is full enough. Of like gaps, the middle one goes first.
        var first = 0;
        var last = samples.Count - 1;
        for (
            var cuts = 0;
            cuts < MostCuts && (cuts == 0 || (last - first) * step < Full * (times[last] - times[first]));
            cuts++
        )
        {
            var gaps = Enumerable.Range(first + 1, last - first);
            var widest = gaps.Max(Width);
            var after = gaps.Where(gap => Spacing.Fits(Width(gap), widest))
                .MinBy(gap => Math.Abs((2 * gap) - first - last));
            if (after - first > last - after)
            {
                last = after - 1;
            }
            else
            {
                first = after;
            }
        }

        string Bound(int i) => Stretch.Bound(samples.Label(i));
        return $"keep a stretch without long gaps, such as {Setting.From.Is(Bound(first))} {Setting.To.Is(Bound(last))}";
    }
}
