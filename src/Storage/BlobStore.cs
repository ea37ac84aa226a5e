using System.IO.Compression;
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
    /// <summary>The most that one row holds. A database's own tools fail on rows of some hundred megabytes.</summary>
    public const int PartBytes = 8 << 20;

    private static readonly TimeSpan s_timeout = TimeSpan.FromSeconds(60);

    private readonly IActorRef _store = Persistence.Instance.Apply(system).SnapshotStoreFor(null);

    /// <summary>The key keeps apart the series of submissions that compete for one id. The first release recorded none.</summary>
    public static string InputId(string sweep, int series, string inputKey) =>
        inputKey == "" ? $"input-{sweep}_{series}" : $"input-{sweep}_{series}_{inputKey}";

    public static string SharedId(string sweep, string key) => $"shared-{sweep}_{key}";

    public static string ResultId(string sweep, int series) => $"result-{sweep}_{series}";

    /// <summary>Replaces earlier editions. The highest is the one that is read, so a writer that comes late changes nothing.</summary>
    /// <param name="id">Names the blob.</param>
    /// <param name="content">Any bytes.</param>
    /// <param name="edition">Rises with each replacement.</param>
    /// <param name="compresses">Worth it for results, whose numbers repeat.</param>
    public async Task Put(string id, byte[] content, long edition = 0, bool compresses = false)
    {
        content = compresses ? Compressed(content) : content;
        var replacedParts = edition > 0 ? (await Find<Blob>(id, edition - 1))?.Snapshot.FurtherParts ?? 0 : 0;
        var further = Math.Max(content.Length - 1, 0) / PartBytes;

        // The first part is written last, so that whoever finds it finds them all.
        for (var part = further; part >= 0; part--)
        {
            var bytes = content.AsMemory(part * PartBytes, Math.Min(PartBytes, content.Length - (part * PartBytes)));
            var blob = new Blob
            {
                Content = UnsafeByteOperations.UnsafeWrap(bytes),
                FurtherParts = part == 0 ? further : 0,
                Compressed = compresses,
            };
            await Request(new SaveSnapshot(new SnapshotMetadata(PartId(id, part), edition, DateTime.UtcNow), blob));
        }

        if (edition > 0)
        {
            await Delete(id, replacedParts, new SnapshotSelectionCriteria(edition - 1));
        }
    }

    public async Task<ReadOnlyMemory<byte>> Get(string id)
    {
        var (first, edition) = await Find<Blob>(id) ?? throw Absent(id);
        if (first.FurtherParts == 0)
        {
            return AsWritten(first, first.Content.Memory);
        }

        var content = new byte[(first.FurtherParts + 1L) * PartBytes];
        first.Content.CopyTo(content, 0);
        var length = first.Content.Length;
        for (var part = 1; part <= first.FurtherParts; part++)
        {
            if (await Find<Blob>(PartId(id, part), edition) is not { } next || next.Edition != edition)
            {
                // A later edition has just replaced this one.
                return (await Find<Blob>(id))?.Edition > edition ? await Get(id) : throw Absent(PartId(id, part));
            }

            next.Snapshot.Content.CopyTo(content, length);
            length += next.Snapshot.Content.Length;
        }

        return AsWritten(first, content.AsMemory(0, length));
    }

    public async Task Delete(string id) =>
        await Delete(id, (await Find<Blob>(id))?.Snapshot.FurtherParts ?? 0, SnapshotSelectionCriteria.Latest);

    /// <summary>Fails if the database does not answer.</summary>
    public Task Check() => Request(new LoadSnapshot("probe", SnapshotSelectionCriteria.Latest, long.MaxValue));

    /// <summary>The newest snapshot under a persistence id, which must exist.</summary>
    public async Task<T> Latest<T>(string id) => (await Find<T>(id) ?? throw Absent(id)).Snapshot;

    public async Task<T?> LatestIfAny<T>(string id)
        where T : class => (await Find<T>(id))?.Snapshot;

    private static byte[] Compressed(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var brotli = new BrotliStream(packed, CompressionLevel.Fastest))
        {
            brotli.Write(content);
        }

        return packed.ToArray();
    }

    private static ReadOnlyMemory<byte> AsWritten(Blob first, ReadOnlyMemory<byte> stored)
    {
        if (!first.Compressed)
        {
            return stored;
        }

        using var brotli = new BrotliStream(new MemoryStream(stored.ToArray()), CompressionMode.Decompress);
        using var content = new MemoryStream();
        brotli.CopyTo(content);
        return content.GetBuffer().AsMemory(0, (int)content.Length);
    }

    private static string PartId(string id, int part) => part == 0 ? id : $"{id}.{part}";

    private static InvalidDataException Absent(string id) =>
        new($"The database has no '{id}'. Every process of a cluster must use the same database.");

    private async Task<(T Snapshot, long Edition)?> Find<T>(string id, long latestEdition = long.MaxValue)
    {
        var answer = await Request(new LoadSnapshot(id, new SnapshotSelectionCriteria(latestEdition), latestEdition));
        return answer is LoadSnapshotResult { Snapshot: { Snapshot: T snapshot } found }
            ? (snapshot, found.Metadata.SequenceNr)
            : null;
    }

    private async Task Delete(string id, int furtherParts, SnapshotSelectionCriteria editions)
    {
        for (var part = 0; part <= furtherParts; part++)
        {
            await Request(new DeleteSnapshots(PartId(id, part), editions));
        }
    }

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
