namespace SdeCluster.Coordinator.Sweeps;

/// <summary>When the coordinator replaces its events with a snapshot. The gap grows with the snapshot, so the cost stays linear.</summary>
internal sealed class SnapshotPolicy
{
    private const int FewestEventsBetween = 1000;

    // A snapshot is also due once this share of what is stored belongs to deleted sweeps.
    private const double MostDeletedShare = 0.2;

    private long _takenAt;
    private int _size;
    private long _deleted;

    public void OnTaken(long sequenceNumber, int events)
    {
        _takenAt = sequenceNumber;
        _size = events;
        _deleted = 0;
    }

    public void OnDeleted(int events) => _deleted += events;

    public bool IsDue(long sequenceNumber)
    {
        var since = sequenceNumber - _takenAt;
        return since >= Math.Max(FewestEventsBetween, _size) || _deleted > MostDeletedShare * (_size + since);
    }
}
