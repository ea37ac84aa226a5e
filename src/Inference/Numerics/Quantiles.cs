using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>Sample quantiles, interpolated as R's default (type 7), without a full sort.</summary>
internal static class Quantiles
{
    /// <summary>The median and the central 95% interval. Reorders the values.</summary>
    public static (double Lower, double Median, double Upper) Band(Span<double> values)
    {
        var median = Of(values, 0.5);
        if (values.Length < 16)
        {
            return (Of(values, 0.025), median, Of(values, 0.975));
        }

        // The median has split the values, so each tail is searched in its own half.
        int last = values.Length - 1,
            half = (last / 2) + 1;
        return (AtRank(values[..half], 0.025 * last), median, AtRank(values[half..], (0.975 * last) - half));
    }

    /// <summary>One quantile. Reorders the values.</summary>
    public static double Of(Span<double> values, double probability) =>
        AtRank(values, probability * (values.Length - 1));

    // Quickselect with a branch-free partition: on random data, mispredicted branches would be most of the cost.
    [MethodImpl(Lanes.Hot)]
    private static double AtRank(Span<double> values, double rank)
    {
        var target = (int)rank;
        int low = 0,
            high = values.Length;
        while (high - low > 1)
        {
            var part = values[low..high];
            var pivot = part[part.Length / 2];
            var split = low + MoveToFront(part, pivot);
            if (target < split)
            {
                high = split;
                continue;
            }

            low = split > low ? split : low + MoveToFront(part, double.BitIncrement(pivot));
            if (target < low || !double.IsFinite(pivot))
            {
                break;
            }
        }

        var next = target + 1 < values.Length ? values[target + 1] : values[target];
        foreach (var value in values[(target + 1)..])
        {
            next = value < next ? value : next;
        }

        return values[target] + ((rank - target) * (next - values[target]));
    }

    [MethodImpl(Lanes.Inline)]
    private static int MoveToFront(Span<double> values, double bound)
    {
        var front = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            values[i] = values[front];
            values[front] = value;
            front += value < bound ? 1 : 0;
        }

        return front;
    }
}
