using System.Numerics;

namespace SdeCluster.Inference.Sweeps;

/// <summary>How long a chain runs, and which of its iterations are kept.</summary>
internal readonly record struct Schedule(int Iterations, int BurnIn, int Stride)
{
    /// <summary>The stride is a power of two, so the draws that a longer run keeps are among those a shorter one kept.</summary>
    public static Schedule Keeping(int mostDraws, int iterations, int burnIn) =>
        new(
            iterations,
            burnIn,
            (int)BitOperations.RoundUpToPowerOf2((uint)((iterations - burnIn + mostDraws - 1) / mostDraws))
        );

    public bool Keeps(int iteration) => iteration >= BurnIn && ((iteration - BurnIn) & (Stride - 1)) == 0;
}
