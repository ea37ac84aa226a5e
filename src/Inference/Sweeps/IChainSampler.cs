namespace SdeCluster.Inference.Sweeps;

/// <summary>One Markov chain. Restoring what <see cref="Save"/> returns continues it draw for draw.</summary>
internal interface IChainSampler
{
    /// <summary>The iterations done, burn-in included.</summary>
    int Iteration { get; }

    ReadOnlySpan<int> Cuts { get; }

    double LogPosterior { get; }

    MoveTally Moves { get; }

    /// <summary>Takes an archive in place of any earlier one. It is no part of what is saved, so a restored chain must be given it again.</summary>
    void Learn(DrawArchive archive) { }

    /// <summary>One iteration. Without an archive, it allocates nothing once the caches are warm.</summary>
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
