using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// Bounded memory of the segments a chain has tried: a few whole approximations, and the log evidence of many more.
/// Both are pure functions of the segment, so what the cache holds changes a chain's speed and never its draws.
/// </summary>
internal sealed class SegmentCache
{
    private const int EvidenceBits = 15;

    // Leakage ruins the rough fit of a short segment with a sharp spectrum, and the proper fit of a short segment is cheap.
    private const int LongestScreenedExactly = 120;

    private readonly Func<SegmentApproximation> _create;
    private readonly SegmentApproximation?[] _slots;
    private readonly long[] _slotKeys;
    private readonly long[] _lastUse;
    private readonly SegmentCache? _rough;
    private readonly ISegmentLikelihood? _probe;
    private (long Key, double LogEvidence)[]? _evidence;
    private long _uses;

    /// <param name="prior">Of a segment.</param>
    /// <param name="partitions">Bounds the number of live segments.</param>
    /// <param name="createLikelihood">Makes the buffer for one more segment.</param>
    /// <param name="rough">A cache under a cheaper likelihood. Its fits start those of this one, and stand in for them when proposals are screened.</param>
    public SegmentCache(
        SplinePrior prior,
        PartitionPrior partitions,
        Func<ISegmentLikelihood> createLikelihood,
        SegmentCache? rough = null
    )
    {
        (_rough, _probe) = (rough, rough is null ? null : createLikelihood());
        var scratch = new SegmentApproximation.Workspace(prior);
        _create = () => new(prior, createLikelihood(), scratch);

        // Every live segment and every proposed one holds a slot; the rest serve the steps of a relocation, or a cut's likely positions.
        _slots = new SegmentApproximation?[
            partitions.MaxSegments + (rough is not null && partitions.Length <= 20_000 ? 54 : 14)
        ];
        _slotKeys = new long[_slots.Length];
        _lastUse = new long[_slots.Length];
    }

    /// <summary>The approximation stays valid while it has <see cref="SegmentApproximation.Users"/>, else until the next call.</summary>
    [MethodImpl(Lanes.Hot)]
    public SegmentApproximation Get(int start, int end)
    {
        var key = Key(start, end);
        var slot = Array.IndexOf(_slotKeys, key);
        if (slot < 0)
        {
            slot = LeastRecentlyUsed();
            var fresh = _slots[slot] ??= _create();
            fresh.Fit(start, end, _rough?.Get(start, end));
            _slotKeys[slot] = key;
        }

        _lastUse[slot] = ++_uses;
        return _slots[slot]!;
    }

    [MethodImpl(Lanes.Hot)]
    public double LogEvidence(int start, int end)
    {
        var key = Key(start, end);
        _evidence ??= new (long, double)[1 << EvidenceBits];
        ref var entry = ref _evidence[((ulong)key * 0x9E3779B97F4A7C15) >> (64 - EvidenceBits)];
        if (entry.Key != key)
        {
            // A taper discards different samples in different partitions, so a rough evidence can be many nats off until it is corrected.
            entry = (
                key,
                _rough is null || end - start <= LongestScreenedExactly
                    ? Get(start, end).LogEvidence
                    : _rough.Get(start, end).LogEvidenceUnder(_probe!)
            );
        }

        return entry.LogEvidence;
    }

    private static long Key(int start, int end) => ((long)start << 32) | (uint)end;

    [MethodImpl(Lanes.Hot)]
    private int LeastRecentlyUsed()
    {
        var oldest = -1;
        for (var slot = 0; slot < _slots.Length; slot++)
        {
            if (_slots[slot] is not { Users: > 0 } && (oldest < 0 || _lastUse[slot] < _lastUse[oldest]))
            {
                oldest = slot;
            }
        }

        return oldest;
    }
}
