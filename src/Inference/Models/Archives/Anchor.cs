using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Archives;

/// <summary>A line of an anchor that stands clear of its background.</summary>
/// <param name="Line">As it was drawn.</param>
/// <param name="LogPsd">Of the anchor's background there.</param>
/// <param name="Shape">The proposal for the line, made when it is first needed. Null if there is none.</param>
internal sealed record AnchoredLine(Sinusoid Line, double LogPsd, Lazy<NormalApproximation?> Shape);

/// <summary>One archived draw of a segment, and the proposal about it.</summary>
/// <param name="Filter">As it was drawn.</param>
/// <param name="Shape">For the coefficients: the expansion about that filter, centred part of the way to its mode.</param>
/// <param name="Lines">Those that stand clear. Fainter ones come and go by the chain's usual moves.</param>
internal sealed record Anchor(ArmaFilter Filter, NormalApproximation Shape, AnchoredLine[] Lines)
{
    /// <summary>The share of Newton's step. With <see cref="Spread"/> it would keep a normal posterior as it is.</summary>
    public const double Share = 0.5;

    public static readonly double Spread = Math.Sqrt(Share * (2 - Share));

    /// <summary>What tells one kind of state from another.</summary>
    public (Orders Orders, int Lines) Kind => (Filter.Orders, Lines.Length);
}
