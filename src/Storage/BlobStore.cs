using Akka.Actor;
using Akka.Persistence;
using Google.Protobuf;
using SdeCluster.Protocol;

namespace SdeCluster.Storage;

/// <summary>The database could not be read or written. What was stored before is intact, and a retry may work.</summary>
public sealed class StorageException(Exception cause) : Exception(cause.GetBaseException().Message, cause);

/// <summary>Published on a node's event stream whenever the database fails it.</summary>
public sealed record StorageFailed(Exception Cause) : INoSerializationVerificationNeeded;

/// <summary>
/// Keeps series and results in the snapshot store, which every node reaches. They may be far larger than a message,
/// and sent between nodes they would hold up the heartbeats.
/// </summary>
public sealed class BlobStore(ActorSystem system)
{
    private static readonly TimeSpan s_timeout = TimeSpan.FromSeconds(60);

    private readonly IActorRef _store = Persistence.Instance.Apply(system).SnapshotStoreFor(null);

    /// <summary>The key keeps apart the series of submissions that compete for one id. The first release recorded none.</summary>
    public static string InputId(string sweep, int series, string inputKey) =>
        inputKey == "" ? $"input-{sweep}_{series}" : $"input-{sweep}_{series}_{inputKey}";

    public static string ResultId(string sweep, int series) => $"result-{sweep}_{series}";

    /// <summary>Replaces earlier editions. The highest is the one that is read, so a writer that comes late changes nothing.</summary>
    public async Task Put(string id, byte[] content, long edition = 0)
    {
        await Request(
            new SaveSnapshot(
                new(id, edition, DateTime.UtcNow),
                new Blob { Content = UnsafeByteOperations.UnsafeWrap(content) }
            )
        );
        if (edition > 0)
        {
            await Request(new DeleteSnapshots(id, new(edition - 1)));
        }
    }

    public async Task<ReadOnlyMemory<byte>> Get(string id) => (await Latest<Blob>(id)).Content.Memory;

    public Task Delete(string id) => Request(new DeleteSnapshots(id, SnapshotSelectionCriteria.Latest));

    /// <summary>Fails if the database does not answer.</summary>
    public Task Check() => Request(new LoadSnapshot("probe", SnapshotSelectionCriteria.Latest, long.MaxValue));

    /// <summary>The newest snapshot under a persistence id, which must exist.</summary>
    public async Task<T> Latest<T>(string id) =>
        await Request(new LoadSnapshot(id, SnapshotSelectionCriteria.Latest, long.MaxValue))
            is LoadSnapshotResult { Snapshot.Snapshot: T snapshot }
            ? snapshot
            : throw new InvalidDataException(
                $"The database has no '{id}'. Every process of a cluster must use the same database."
            );

    private async Task<object> Request(object request)
    {
        try
        {
            return await _store.Ask(request, s_timeout) switch
            {
                SaveSnapshotFailure failure => throw failure.Cause,
                DeleteSnapshotsFailure failure => throw failure.Cause,
                LoadSnapshotFailed failure => throw failure.Cause,
                var answer => answer,
            };
        }
        catch (Exception error)
        {
            system.EventStream.Publish(new StorageFailed(error));
            throw new StorageException(error);
        }
    }
}
