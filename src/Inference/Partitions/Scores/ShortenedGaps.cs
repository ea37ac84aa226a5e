using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Partitions.Scores;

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

    private ShortenedGaps(List<int> firstCuts, double[] series) => (_firstCuts, Series) = (firstCuts, series);

    public double[] Series { get; }

    /// <summary>The same with each bridge drawn from its own segment alone, or null if there is no bridge.</summary>
    /// <param name="cuts">Of the real series.</param>
    /// <param name="gaps">Those that it was made with.</param>
    public ShortenedGaps? Redrawn(int[] cuts, Gaps gaps)
    {
        double[] open = [.. Series];
        foreach (var gap in gaps.Runs(new Extent(0, _firstCuts[^1])).Where(gap => gap.Length > Bridge))
        {
            open.AsSpan(ShortenedCut(gap.Start), Bridge).Fill(double.NaN);
        }

        var segments = Extent.Between(Array.ConvertAll(cuts, ShortenedCut), open.Length);
        return open.Any(double.IsNaN)
            ? new(_firstCuts, [.. segments.SelectMany(segment => GapFilling.Fill(open[segment.Start..segment.End]))])
            : null;
    }

    /// <summary>The first cut of the real series that one of the shortened stands for.</summary>
    public int RealCut(int shortened) => _firstCuts[shortened];

    public int ShortenedCut(int real)
    {
        var found = _firstCuts.BinarySearch(real);
        return found >= 0 ? found : ~found - 1;
    }
}
