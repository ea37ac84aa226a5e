using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>The top of a curve, between the points of its grid.</summary>
internal readonly record struct ParabolicPeak(double Place, double Height)
{
    /// <summary>Of the parabola through the highest point and its neighbours, which need not be evenly spaced.</summary>
    public static ParabolicPeak Of(ReadOnlySpan<double> curve, ReadOnlySpan<double> grid, int top)
    {
        if (top == 0 || top == curve.Length - 1 || curve[top - 1] + curve[top + 1] >= 2 * curve[top])
        {
            return new ParabolicPeak(grid[top], curve[top]);
        }

        var before = grid[top] - grid[top - 1];
        var after = grid[top + 1] - grid[top];
        var rise = (curve[top] - curve[top - 1]) / before;
        var fall = (curve[top] - curve[top + 1]) / after;
        var slope = ((rise * after) - (fall * before)) / (before + after);
        var shift = 0.5 * slope * (before + after) / (rise + fall);
        return new ParabolicPeak(grid[top] + shift, curve[top] + (0.5 * slope * shift));
    }

    /// <summary>The first of the highest points.</summary>
    [MethodImpl(Lanes.Hot)]
    public static int Highest(ReadOnlySpan<double> curve)
    {
        var top = 0;
        for (var i = 1; i < curve.Length; i++)
        {
            top = curve[i] > curve[top] ? i : top;
        }

        return top;
    }
}
