using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Protocol.Status;

internal enum SweepState
{
    Running,
    Paused,
    Cancelled,
    Finished,

    /// <summary>No series has a result.</summary>
    Failed,
}

internal sealed record ChainCounts(int Total, int Waiting, int Running, int Done, int Failed);

/// <summary>A series of a sweep. It has a result once it is published without an error.</summary>
internal sealed record SeriesStatus(string Name, bool Published, string? Error)
{
    /// <summary>When it was last published.</summary>
    public DateTimeOffset? Ended { get; init; }

    internal bool HasResult => Published && Error is null;
}

/// <summary>A series that is being prepared, counted from 1. The first channel of a joint sweep stands for all.</summary>
/// <param name="Series">Its place.</param>
/// <param name="Step">How far it has come.</param>
/// <param name="Node">The id of the member that prepares it; null until that has said so.</param>
internal sealed record PreparingStatus(int Series, PreparingStep Step, string? Node);

internal sealed record SweepStatus
{
    public required string Id { get; init; }

    public required string Name { get; init; }

    public required SweepState State { get; init; }

    public required DateTimeOffset Submitted { get; init; }

    public DateTimeOffset? Ended { get; init; }

    /// <summary>As the client gave it. Nothing vouches for it.</summary>
    public string? Submitter { get; init; }

    /// <summary>Chains of a higher priority run first.</summary>
    public int Priority { get; init; }

    /// <summary>How long it has run, without the time that it spent paused or ended.</summary>
    public double Seconds { get; init; }

    /// <summary>What it takes in the database, as last measured. Listing the sweeps measures it again.</summary>
    public long? StoredBytes { get; init; }

    /// <summary>Null while the database answers.</summary>
    public Outage? DatabaseOutage { get; init; }

    /// <summary>Of every chain or, in rounds, the least for a model with weight.</summary>
    public required int Iterations { get; init; }

    /// <summary>The latest round that any series has reached. Null unless the sweep is in rounds.</summary>
    public int? Round { get; init; }

    /// <summary>The time limit ended it, so some results are only the best so far.</summary>
    public bool Provisional { get; init; }

    public required ChainCounts Chains { get; init; }

    /// <summary>The share of the work done, from 0 to 1. In rounds it is a share of the work foreseen so far.</summary>
    public required double Progress { get; init; }

    public double? SecondsLeft { get; init; }

    public IReadOnlyList<SeriesStatus> Series { get; init; } = [];

    /// <summary>How many series have been prepared. A series' chains wait for that.</summary>
    public int Prepared { get; init; }

    public IReadOnlyList<PreparingStatus> Preparing { get; init; } = [];

    /// <summary>How many series have a result.</summary>
    internal int SeriesFinished => Series.Count(series => series.HasResult);

    /// <summary>Its series are channels that share their changes.</summary>
    public bool Joint { get; init; }

    /// <summary>It is joint, and those changes have been found.</summary>
    internal bool HasShared => Joint && Prepared > 0;

    /// <summary>Null unless the sweep is a study.</summary>
    public StudyDesign? Study { get; init; }

    /// <summary>The first few causes of failed chains and models.</summary>
    public IReadOnlyList<string> Problems { get; init; } = [];

    /// <summary>What the user should know although nothing failed, oldest first, since the coordinator started.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}
