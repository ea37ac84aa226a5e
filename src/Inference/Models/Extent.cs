using System.Numerics;

namespace SdeCluster.Inference.Models;

/// <summary>The samples from <paramref name="Start"/> up to, not including, <paramref name="End"/>, counted from 0.</summary>
internal readonly record struct Extent(int Start, int End)
{
    private const int FewestStepsInACore = 16;

    public int Length => End - Start;

    /// <summary>The segments into which cuts part a series.</summary>
    public static Extent[] Between(IReadOnlyList<int> cuts, int length) =>
        [.. cuts.Prepend(0).Zip(cuts.Append(length), (start, end) => new Extent(start, end))];

    /// <summary>
    /// The extent with each end moved inwards to a grid of 16 to 32 steps, unless it is the end of the series. A fit to
    /// the core is nearly as good a proposal as one to the whole, and a chain meets few enough cores to remember them.
    /// </summary>
    public Extent Core(int seriesLength)
    {
        var step = 1 << BitOperations.Log2((uint)(Length / FewestStepsInACore));
        return this with { Start = (Start + step - 1) & -step, End = End == seriesLength ? End : End & -step };
    }
}
