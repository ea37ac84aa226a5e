using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models;

/// <summary>A reusable buffer for what a model has worked out about one extent.</summary>
internal interface ISegmentFit
{
    /// <summary>How many segments rely on it. The cache reuses it only at zero.</summary>
    int Users { get; }

    /// <summary>Turns to an extent. The outcome must depend on nothing else.</summary>
    void Fit(Extent extent);
}

/// <summary>
/// The fits of the last few extents that a chain has tried. Each is a pure function of its extent, so what the cache
/// holds changes a chain's speed and never its draws.
/// </summary>
/// <param name="capacity">More than the number of segments that can use a fit at once.</param>
/// <param name="create">Makes the buffer for one more fit.</param>
internal sealed class SegmentCache<TFit>(int capacity, Func<TFit> create)
    where TFit : class, ISegmentFit
{
    private readonly TFit?[] _fits = new TFit?[capacity];
    private readonly Extent[] _extents = new Extent[capacity];
    private readonly long[] _lastUse = new long[capacity];
    private long _uses;

    /// <summary>The fit stays valid while it has users, and otherwise until the next call.</summary>
    [MethodImpl(Lanes.Hot)]
    public TFit Get(Extent extent)
    {
        var slot = SlotOf(extent);
        if (slot < 0)
        {
            slot = LeastRecentlyUsed();
            _fits[slot] ??= create();
            _fits[slot]!.Fit(extent);
            _extents[slot] = extent;
        }

        _uses++;
        _lastUse[slot] = _uses;
        return _fits[slot]!;
    }

    [MethodImpl(Lanes.Inline)]
    private int SlotOf(Extent extent)
    {
        var extents = _extents;
        for (var slot = 0; slot < extents.Length; slot++)
        {
            if (extents[slot].End == extent.End && extents[slot] == extent)
            {
                return slot;
            }
        }

        return -1;
    }

    [MethodImpl(Lanes.Hot)]
    private int LeastRecentlyUsed()
    {
        var oldest = -1;
        for (var slot = 0; slot < _fits.Length; slot++)
        {
            var isOlder = oldest < 0 || _lastUse[slot] < _lastUse[oldest];
            if (isOlder && _fits[slot] is not { Users: > 0 })
            {
                oldest = slot;
            }
        }

        return oldest;
    }
}
