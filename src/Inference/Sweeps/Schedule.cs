using System.Numerics;

namespace SdeCluster.Inference.Sweeps;

/// <summary>How long a chain runs, and which of its iterations are kept. What a longer run keeps of a shorter one, that kept too.</summary>
internal readonly record struct Schedule(int Iterations, int BurnIn, int Stride)
{
    private const int FewestDrawsAllowed = 100;

    /// <summary>Partitions are counted in the kept draws alone, since a tally of every iteration could not shed a growing burn-in.</summary>
    public bool TalliesKeptOnly { get; private init; }

    public int KeptCount => (Iterations - BurnIn + Stride - 1) / Stride;

    /// <param name="settings">Resolved settings.</param>
    /// <param name="iterations">The length of the chain.</param>
    public static Schedule Of(SweepSettings settings, int iterations)
    {
        var mostDraws = Math.Max(settings.KeptDraws / settings.Chains, FewestDrawsAllowed);
        if (!settings.InRounds)
        {
            return Keeping(mostDraws, iterations, settings.BurnIn!.Value);
        }

        // The burn-in is rounded up to the stride, so that every round keeps multiples of a power of two.
        var discarded =
            iterations < Rounds.ShortestFullRun
                ? iterations / 2
                : Math.Max(Rounds.BurnIn, (int)((1 - Rounds.ShareKept) * iterations));
        var stride = Keeping(mostDraws, iterations, discarded).Stride;
        return new Schedule(iterations, (discarded + stride - 1) & -stride, stride) { TalliesKeptOnly = true };
    }

    /// <summary>With a stride that is a power of two.</summary>
    public static Schedule Keeping(int mostDraws, int iterations, int burnIn) =>
        new(
            iterations,
            burnIn,
            (int)BitOperations.RoundUpToPowerOf2((uint)((iterations - burnIn + mostDraws - 1) / mostDraws))
        );

    public bool Keeps(int iteration) => iteration >= BurnIn && ((iteration - BurnIn) & (Stride - 1)) == 0;
}
