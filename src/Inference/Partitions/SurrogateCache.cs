using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>The approximate log evidence of many segments, in a table of fixed size where a newcomer replaces whatever it meets.</summary>
internal sealed class SurrogateCache(ISegmentModel model)
{
    private const int Bits = 15;

    // 2⁶⁴ over the golden ratio, whose multiples spread neighbouring keys evenly over the table.
    private const ulong Spread = 0x9E3779B97F4A7C15;

    // A chain of one segment never asks, so the table is made when first needed.
    private (ulong Key, double LogEvidence)[]? _entries;

    [MethodImpl(Lanes.Hot)]
    public double LogEvidence(Extent extent)
    {
        _entries ??= new (ulong, double)[1 << Bits];
        var key = ((ulong)extent.Start << 32) | (uint)extent.End;
        ref var entry = ref _entries[(key * Spread) >> (64 - Bits)];
        if (entry.Key != key)
        {
            entry = (key, model.ApproximateLogEvidence(extent));
        }

        return entry.LogEvidence;
    }
}
