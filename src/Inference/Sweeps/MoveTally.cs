namespace SdeCluster.Inference.Sweeps;

/// <summary>The kinds of move. Checkpoints store counts in this order, so add new kinds at the end. Those of lines occur only in what earlier releases stored.</summary>
internal enum Move
{
    Coefficients,
    Smoothness,
    Birth,
    Death,
    Relocation,
    Hyperparameters,
    Jump,
    CutGibbs,
    Orders,
    Length,
    Reflection,
    Lines,
    FaintLine,
    LineAtSpike,
    LineToggle,
    LineSet,
    Repartition,
    ZeroShift,
    Zeros,
    OrderGibbs,
    ReflectionGibbs,
    ArchiveJump,
    TransportedLine,
}

/// <summary>How often each kind of move was tried and accepted.</summary>
internal sealed class MoveTally
{
    private readonly long[] _counts = new long[2 * Enum.GetValues<Move>().Length];

    /// <summary>Tried, then accepted, for each kind in turn.</summary>
    public long[] Counts
    {
        get => [.. _counts];
        set => value.CopyTo(_counts, 0);
    }

    /// <summary>Returns whether it was accepted.</summary>
    public bool Record(Move move, bool accepted)
    {
        _counts[2 * (int)move]++;
        _counts[(2 * (int)move) + 1] += accepted ? 1 : 0;
        return accepted;
    }

    /// <summary>The share accepted, of the kinds that were tried.</summary>
    public Dictionary<Move, double> Acceptance() =>
        Enum.GetValues<Move>()
            .Where(move => _counts[2 * (int)move] > 0)
            .ToDictionary(move => move, move => (double)_counts[(2 * (int)move) + 1] / _counts[2 * (int)move]);
}
