using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models;

/// <summary>
/// In a long segment every likelihood is dear, and the posterior is so nearly normal that fresh draws from its approximation do
/// most of the mixing. The searches and the local moves are thinned in proportion.
/// </summary>
internal static class LongSegments
{
    /// <summary>A segment is long if it has more samples than this.</summary>
    public const int From = 32_768;

    private const double LeastShare = 0.05;

    /// <summary>Of the work that a short segment would get.</summary>
    public static double Share(int length) => Math.Clamp((double)From / length, LeastShare, 1);

    public static bool HasTurn(int length, RandomStream random) => length <= From || random.Uniform() < Share(length);
}
