namespace SdeCluster.Protocol.Status;

/// <summary>Which submission holds an id.</summary>
/// <param name="Generation">That of its sweep or, if the id is free, that of the next sweep to take it.</param>
/// <param name="Fingerprint">Its <see cref="Submission.Fingerprint"/>. Null if the id is free.</param>
/// <param name="InputKey">What its series are stored under, besides the sweep's key.</param>
internal sealed record SweepIdentity(int Generation, string? Fingerprint = null, string InputKey = "");
