using Akka.Actor;
using Akka.Event;
using SdeCluster.Storage;

namespace SdeCluster.Hosting;

/// <summary>Passes the database failures of a process's actors to a callback.</summary>
internal sealed class StorageWatcher : ReceiveActor
{
    public StorageWatcher(Action<StorageException> onFailure) =>
        Receive<StorageFailed>(failed => onFailure(new StorageException(failed.Cause)));

    protected override void PreStart() => Context.System.EventStream.Subscribe<StorageFailed>(Self);
}
