namespace SdeCluster.Protocol.Status;

/// <summary>Which submission holds an id.</summary>
/// <param name="Generation">That of its sweep or, if the id is free, that of the next sweep to take it.</param>
/// <param name="Fingerprint">Its <see cref="Submission.Fingerprint"/>. Null if the id is free.</param>
/// <param name="InputKey">What its series are stored under, besides the sweep's key.</param>
internal sealed record SweepIdentity(int Generation, string? Fingerprint = null, string InputKey = "");

/// <summary>What names the rows of one series.</summary>
/// <param name="Key">Its sweep's.</param>
/// <param name="InputKey">As in <see cref="SweepIdentity"/>.</param>
/// <param name="Problem">As in <see cref="SeriesPrepared"/>. Null if none is stored.</param>
/// <param name="SharedKey">Ends the id of its sweep's shared changes. Null until those are stored.</param>
internal sealed record SeriesRows(string Key, string InputKey, string? Problem, string? SharedKey);
