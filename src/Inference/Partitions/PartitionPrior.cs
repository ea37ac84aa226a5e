using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// The number of segments m is uniform, and each cut is uniform on the positions that leave room for the segments
/// after it. A cut is the number of samples before it. Partitions that leave a segment too few observed samples are cut out.
/// </summary>
internal sealed class PartitionPrior(int length, int maxSegments, int minSegment, Gaps? gaps = null)
{
    private const double NearOverflow = 1e200;

    public int Length => length;

    public int MinSegment => minSegment;

    public int MaxSegments { get; } = Math.Clamp(length / minSegment, 1, maxSegments);

    /// <summary>If not null, the only cuts that have any probability.</summary>
    public int[]? FixedCuts { get; private init; }

    public bool HasMovingCuts => MaxSegments > 1 && FixedCuts is null;

    public PartitionPrior FixedAt(int[] cuts) => new(length, MaxSegments, minSegment, Gaps) { FixedCuts = cuts };

    public Gaps Gaps { get; } = gaps ?? Gaps.None;

    public bool HasGaps => Gaps.Count > 0;

    /// <summary>Whether an extent has half a shortest segment of observed samples. A segment inside a gap would cost nothing, and mean nothing.</summary>
    [MethodImpl(Lanes.Inline)]
    public bool HasEnoughObserved(Extent extent) => !HasGaps || 2 * Gaps.Observed(extent) >= minSegment;

    /// <summary>The cuts, less each that would end a segment of too few observed samples or leave too few after it.</summary>
    public int[] WithEnoughObserved(int[] cuts)
    {
        var kept = new List<int>();
        foreach (var cut in cuts)
        {
            if (HasEnoughObserved(new Extent(kept.LastOrDefault(), cut)) && HasEnoughObserved(new Extent(cut, length)))
            {
                kept.Add(cut);
            }
        }

        return [.. kept];
    }

    /// <summary>Minus infinity for cuts that are too many, out of order or too close.</summary>
    [MethodImpl(Lanes.Hot)]
    public double LogProbability(ReadOnlySpan<int> cuts)
    {
        if (FixedCuts is not null)
        {
            return cuts.SequenceEqual(FixedCuts) ? 0 : double.NegativeInfinity;
        }

        if (cuts.Length >= MaxSegments)
        {
            return double.NegativeInfinity;
        }

        double logChoices = 0;
        double choices = MaxSegments;
        for (var j = 0; j < cuts.Length; j++)
        {
            var (first, last) = Range(cuts, j);
            if (cuts[j] < first || cuts[j] > last || !HasEnoughObserved(Segment(cuts, j)))
            {
                return double.NegativeInfinity;
            }

            choices *= last - first + 1;
            if (choices > NearOverflow)
            {
                logChoices += Math.Log(choices);
                choices = 1;
            }
        }

        return HasEnoughObserved(Segment(cuts, cuts.Length))
            ? -logChoices - Math.Log(choices)
            : double.NegativeInfinity;
    }

    /// <summary>The number of positions open to a cut, given the one before it and how many cuts remain, itself included.</summary>
    [MethodImpl(Lanes.Inline)]
    public int Choices(int previous, int remaining) => length - (remaining * minSegment) - (previous + minSegment) + 1;

    /// <summary>Draws cuts given their number.</summary>
    public void Draw(Span<int> cuts, RandomStream random)
    {
        for (var j = 0; j < cuts.Length; j++)
        {
            var (first, last) = Range(cuts, j);
            cuts[j] = first + random.Below(last - first + 1);
        }
    }

    /// <summary>The samples of segment j.</summary>
    [MethodImpl(Lanes.Inline)]
    public Extent Segment(ReadOnlySpan<int> cuts, int j) =>
        new(j == 0 ? 0 : cuts[j - 1], j == cuts.Length ? length : cuts[j]);

    public Extent[] Segments(int[] cuts) => Extent.Between(cuts, length);

    [MethodImpl(Lanes.Inline)]
    private (int First, int Last) Range(ReadOnlySpan<int> cuts, int j) =>
        ((j == 0 ? 0 : cuts[j - 1]) + minSegment, length - ((cuts.Length - j) * minSegment));
}
