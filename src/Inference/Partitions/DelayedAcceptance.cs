using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>The first decision of a delayed acceptance, made on the surrogate.</summary>
internal static class DelayedAcceptance
{
    // Unbounded, a large gain would be spent here and could not offset a poor approximation in the second decision,
    // which traps a chain in partitions of negligible probability (Banterle, Grazian, Lee and Robert's bounding).
    private const double Bound = 5;

    /// <summary>Decides on a bounded part of the ratio. The second decision must include the remainder.</summary>
    [MethodImpl(Lanes.Inline)]
    public static bool Passes(double logRatio, RandomStream random, out double remainder)
    {
        var part = Math.Clamp(logRatio, -Bound, Bound);
        remainder = logRatio - part;
        return double.IsFinite(logRatio) && random.Accepts(part);
    }
}
