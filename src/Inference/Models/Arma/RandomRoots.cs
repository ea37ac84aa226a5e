using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>Gives a filter poles and zeros that nearly cancel, anywhere: a start from which a search may find a new feature.</summary>
internal static class RandomRoots
{
    private const double NearestToCircle = 0.01;
    private const double FurthestFromCircle = 0.5;
    private const double LowestFrequency = 0.005;

    /// <summary>False if the result is not a stationary, invertible process.</summary>
    public static bool Add(ArmaFilter from, RandomStream random, ArmaFilter result)
    {
        // One real root at either end, or a pair at a frequency that is uniform or, half the time, uniform in its logarithm.
        var roots = random.Below(3) == 0 ? 1 : 2;
        var frequency =
            roots == 1 ? 0.5 * random.Below(2)
            : random.Below(2) == 0 ? 0.5 * random.Uniform()
            : LogUniform(LowestFrequency, 0.5, random);
        var distance = LogUniform(NearestToCircle, FurthestFromCircle, random);
        var otherDistance = distance * LogUniform(0.7, 1.4, random);

        // The last reflections make room if they must, and now and then anyway, so that the orders do not only grow.
        int Kept(int order) => Math.Clamp(order - (roots * random.Below(2)), 0, ArmaFilter.HighestMixedOrder - roots);
        var kept = new Orders(Kept(from.Ar.Order), Kept(from.Ma.Order));
        result.CopyFrom(from, kept);
        bool Extend(Polynomial polynomial, double radius)
        {
            var product = MissingRoots.Multiply(
                polynomial.Terms,
                MissingRoots.Factor(roots, radius, 2 * Math.PI * frequency)
            );
            return product.Length - 1 <= polynomial.Capacity && polynomial.SetCoefficients(product.AsSpan(1));
        }

        return Extend(result.Ar, 1 - distance) && Extend(result.Ma, 1 - otherDistance);
    }

    private static double LogUniform(double low, double high, RandomStream random) =>
        low * Math.Pow(high / low, random.Uniform());
}
