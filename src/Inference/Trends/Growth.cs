using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Trends;

/// <summary>A noise whose size is a power of the level.</summary>
/// <param name="Exponent">½ as for counts, or 1 as for a series whose logarithm has an even noise.</param>
/// <param name="Zeros">At each sample, the mean at which the series' own level would be zero.</param>
/// <param name="Gains">g_t. Over the whole series their geometric mean is 1.</param>
internal sealed record Growth(double Exponent, double[] Zeros, double[] Gains)
{
    // A level below this share of the highest counts as that, so that the noise never vanishes.
    private const double LeastShare = 0.01;

    public static double[] Exponents { get; } = [0.5, 1];

    /// <summary>With the gains that follow from another mean.</summary>
    public Growth For(double[] mean)
    {
        double[] levels = [.. mean.Zip(Zeros, (level, zero) => level - zero)];
        var least = LeastShare * levels.Max();
        if (!(least > 0))
        {
            return this;
        }

        var logs = Array.ConvertAll(levels, level => Math.Log(Math.Max(level, least)));
        Blas.Centre(logs, logs);
        var usual = Gains.Length == 0 ? 0 : Gains.Average(Math.Log);
        return this with { Gains = Array.ConvertAll(logs, log => Math.Exp(usual + (Exponent * log))) };
    }

    /// <summary>For some of the samples, once these values have been taken out of the series.</summary>
    public Growth Within(Range range, double[] removed) =>
        new(Exponent, [.. Zeros[range].Zip(removed[range], (zero, part) => zero - part)], Gains[range]);
}
