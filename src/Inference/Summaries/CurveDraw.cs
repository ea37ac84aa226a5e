using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>One draw of one segment's log spectrum, and the model that knows how to evaluate it.</summary>
internal readonly record struct CurveDraw(ISpectralModel Model, Draw Draw, int Segment)
{
    /// <summary>Enough for the ends of an interval to within a tenth of a deviation.</summary>
    private const int DrawsInASample = 1000;

    public ReadOnlySpan<float> Parameters => Draw.Segment(Segment);

    /// <summary>It is a ratio of polynomials, which no even grid is sure to resolve. <see cref="RationalSpectrum"/> reads it.</summary>
    public bool IsRational => Model.Id.Traits.IsRational;

    /// <summary>The places of up to this many draws, evenly spaced.</summary>
    public static int[] Spread(int draws, int most = DrawsInASample)
    {
        var count = Math.Min(draws, most);
        return [.. Enumerable.Range(0, count).Select(i => (int)((long)i * draws / count))];
    }

    /// <summary>Up to this many draws, evenly spaced, for a summary that would cost too much on all.</summary>
    public static CurveDraw[] Sample(IReadOnlyList<CurveDraw> curves, int most = DrawsInASample) =>
        [.. Spread(curves.Count, most).Select(d => curves[d])];

    /// <summary>A draw of the segment's lines, which the curve leaves out.</summary>
    public Sinusoid[] Lines(Problem problem) => problem.LinesOf(Draw, Segment);

    /// <summary>The samples that the segment has in this draw.</summary>
    public Extent Extent(Problem problem) => problem.Partitions.Segment(Draw.Cuts, Segment);
}
