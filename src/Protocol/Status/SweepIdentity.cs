namespace SdeCluster.Protocol.Status;

/// <summary>Which submission took a sweep's id. It never changes.</summary>
/// <param name="Fingerprint">Its <see cref="Submission.Fingerprint"/>.</param>
/// <param name="InputKey">What its series are stored under, besides the sweep's id.</param>
internal sealed record SweepIdentity(string Fingerprint, string InputKey);
