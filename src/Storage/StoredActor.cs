using Akka.Persistence;

namespace SdeCluster.Storage;

/// <summary>A persistent actor that tells its node when the database fails it. Akka then stops it, and its next message starts it anew.</summary>
internal abstract class StoredActor : ReceivePersistentActor
{
    protected static void Report(Exception cause) => Context.System.EventStream.Publish(new StorageFailed(cause));

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => Report(cause);

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => Report(reason);

    // The state has not moved, but the sequence number has: carrying on would leave a hole in the journal.
    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        Report(cause);
        Context.Stop(Self);
    }

    /// <summary>Deletes the events and snapshots that a newly saved snapshot replaces.</summary>
    protected void DeleteReplaced(SnapshotMetadata saved, bool olderSnapshots)
    {
        DeleteMessages(saved.SequenceNr);
        if (olderSnapshots)
        {
            DeleteSnapshots(new SnapshotSelectionCriteria(saved.SequenceNr - 1));
        }
    }
}
