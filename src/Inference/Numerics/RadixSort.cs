using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>Orders doubles by their bits. On thousands of draws, a comparison sort loses most of its time to mispredicted branches.</summary>
internal static class RadixSort
{
    /// <summary>The indices of the values, from the lowest value to the highest.</summary>
    [MethodImpl(Lanes.Hot)]
    public static int[] Order(ReadOnlySpan<double> values)
    {
        int[] order = new int[values.Length],
            next = new int[values.Length];
        var keys = new ulong[values.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            // Flipping the sign, and the rest of a negative number, makes the bits rise with the value.
            var bits = BitConverter.DoubleToInt64Bits(values[i]);
            (order[i], keys[i]) = (i, (ulong)(bits ^ ((bits >> 63) | long.MinValue)));
        }

        Span<int> starts = stackalloc int[257];
        for (var shift = 0; shift < 64; shift += 8)
        {
            starts.Clear();
            foreach (var key in keys)
            {
                starts[1 + (byte)(key >> shift)]++;
            }

            for (var digit = 1; digit < starts.Length; digit++)
            {
                starts[digit] += starts[digit - 1];
            }

            foreach (var index in order)
            {
                next[starts[(byte)(keys[index] >> shift)]++] = index;
            }

            (order, next) = (next, order);
        }

        return order;
    }
}
