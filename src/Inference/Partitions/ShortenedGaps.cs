using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// A series as the searches that settle cuts read it, since they need every sample. A long filled gap would pass for a segment
/// of its own, so each is shortened to a bridge that joins its two sides smoothly.
/// </summary>
internal sealed class ShortenedGaps
{
    /// <summary>The most samples that stand for one gap.</summary>
    public const int Bridge = 8;

    // For each cut of the shortened series, the first cut of the real one that it stands for. It stands for all up to the next.
    private readonly List<int> _firstCuts = [];

    public ShortenedGaps(double[] standardised, Gaps gaps)
    {
        var blanked = gaps.Blank(standardised);

        // Filled values lie on no grid, so counts are dithered before they are filled.
        if (Rounding.Step(Array.FindAll(blanked, double.IsFinite)) is { } step)
        {
            blanked = Rounding.Dither(blanked, step);
        }

        var next = 0;
        foreach (var gap in gaps.Runs(new Extent(0, blanked.Length)).Where(gap => gap.Length > Bridge))
        {
            _firstCuts.AddRange(Enumerable.Range(next, gap.Start - next));
            _firstCuts.AddRange(Enumerable.Range(0, Bridge).Select(i => gap.Start + (gap.Length * i / Bridge)));
            next = gap.End;
        }

        _firstCuts.AddRange(Enumerable.Range(next, blanked.Length - next));
        Series = GapFilling.Fill([.. _firstCuts.Select(t => blanked[t])]);
        _firstCuts.Add(blanked.Length);
    }

    public double[] Series { get; }

    /// <summary>The first cut of the real series that one of the shortened stands for.</summary>
    public int RealCut(int shortened) => _firstCuts[shortened];

    public int ShortenedCut(int real)
    {
        var found = _firstCuts.BinarySearch(real);
        return found >= 0 ? found : ~found - 1;
    }

    /// <summary>A partition of the shortened series, in the samples of the real one. A cut that the prior's gaps rule out is dropped.</summary>
    public SettledPartition Restore(SettledPartition settled, PartitionPrior prior)
    {
        var cuts = Array.ConvertAll(settled.Cuts, cut => _firstCuts[cut]);
        var kept = prior.WithEnoughObserved(cuts);
        var found = settled.Found.Where((_, j) => kept.Contains(cuts[j]));
        return new SettledPartition(kept, [.. found.Select(Restore)], [.. settled.Further.Select(Restore)]);
    }

    // The samples cannot tell where in a gap a cut lies, so the probability on a bridge is spread evenly over its gap.
    private PossibleCut Restore(PossibleCut cut)
    {
        var (first, shortened) = cut.Position;
        var probabilities = new double[_firstCuts[first + shortened.Length] - _firstCuts[first]];
        for (var i = 0; i < shortened.Length; i++)
        {
            var width = _firstCuts[first + i + 1] - _firstCuts[first + i];
            probabilities.AsSpan(_firstCuts[first + i] - _firstCuts[first], width).Fill(shortened[i] / width);
        }

        foreach (var bridge in Bridges(first, shortened.Length))
        {
            var inGap = probabilities.AsSpan((bridge.Start - _firstCuts[first])..(bridge.End - _firstCuts[first]));
            inGap.Fill(Numerics.Blas.Sum(inGap) / inGap.Length);
        }

        return cut with
        {
            Position = new CutPosition(_firstCuts[first], probabilities),
        };
    }

    // The real cuts of each run of shortened ones that stand for several.
    private IEnumerable<Extent> Bridges(int first, int count)
    {
        var start = first;
        for (var cut = first; cut <= first + count; cut++)
        {
            if (cut == first + count || _firstCuts[cut + 1] - _firstCuts[cut] == 1)
            {
                if (start < cut)
                {
                    yield return new Extent(_firstCuts[start], _firstCuts[cut]);
                }

                start = cut + 1;
            }
        }
    }
}
