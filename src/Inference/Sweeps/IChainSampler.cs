namespace SdeCluster.Inference.Sweeps;

/// <summary>One Markov chain. Restoring what <see cref="Save"/> returns continues it draw for draw.</summary>
internal interface IChainSampler
{
    /// <summary>The iterations done, burn-in included.</summary>
    int Iteration { get; }

    ReadOnlySpan<int> Cuts { get; }

    double LogPosterior { get; }

    MoveTally Moves { get; }

    /// <summary>One iteration. It allocates nothing once the caches are warm.</summary>
    void Advance();

    Draw CurrentDraw();

    SamplerState Save();
}

/// <summary>Everything that the next iteration depends on. What the arrays hold is up to the sampler.</summary>
internal sealed record SamplerState(
    int Iteration,
    ulong[] Random,
    int[] Cuts,
    double[] Parameters,
    double[] Tuning,
    long[] Moves
);
