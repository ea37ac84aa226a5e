using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Terms;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests.Terms;

/// <summary>A toy term that gives only a column and a prior: the rise over a segment, about its middle.</summary>
internal sealed class Slope : IRegressors
{
    public const double Variance = 4;

    public int MostColumns => 1;

    public static double At(int t, Extent extent) => (t - (0.5 * (extent.Start + extent.End - 1))) / extent.Length;

    public double PriorVariance(ReadOnlySpan<double> shape, int k) => Variance;

    public void Write(ReadOnlySpan<double> shape, int k, Extent extent, Span<double> column)
    {
        for (var i = 0; i < column.Length; i++)
        {
            column[i] = At(extent.Start + i, extent);
        }
    }
}

/// <summary>A toy term with a shape: with even odds no step, which is place 0, or one before any sample of a segment but its first.</summary>
internal sealed class Step : IRegressors
{
    public const double Variance = 2;

    public int MostColumns => 1;

    public int ShapeLength => 1;

    public bool IsFixedInTime => true;

    public static double At(int t, int place) => place > 0 && t >= place ? 1 : 0;

    public static double Probability(int place, Extent extent) =>
        place == 0 ? 0.5
        : place > extent.Start && place < extent.End ? 0.5 / (extent.Length - 1)
        : 0;

    public int Columns(ReadOnlySpan<double> shape) => shape[0] == 0 ? 0 : 1;

    public double PriorVariance(ReadOnlySpan<double> shape, int k) => Variance;

    public double LogPrior(ReadOnlySpan<double> shape, Extent extent) => Math.Log(Probability((int)shape[0], extent));

    public void Guess(Extent extent, Span<double> shape) => shape[0] = 0;

    // The proposal is not the prior, so that every correction for it matters.
    public void Draw(Extent extent, RandomStream random, Span<double> shape) =>
        shape[0] = random.Below(4) == 0 ? 0 : extent.Start + 1 + random.Below(extent.Length - 1);

    public double LogProposal(ReadOnlySpan<double> shape, Extent extent) =>
        Math.Log(shape[0] == 0 ? 0.25 : 0.75 / (extent.Length - 1));

    public void Write(ReadOnlySpan<double> shape, int k, Extent extent, Span<double> column)
    {
        for (var i = 0; i < column.Length; i++)
        {
            column[i] = At(extent.Start + i, (int)shape[0]);
        }
    }
}
