using Google.Protobuf;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;

namespace SdeCluster.Storage;

/// <summary>Keeps every archive of a model, so that a chain which starts again meets each one where it did before.</summary>
internal static class ArchiveStore
{
    public static Task PutArchive(this BlobStore blobs, ModelKey model, DrawArchive archive) =>
        blobs.Put(IdOf(model, archive.From), archive.Draws.Pack().ToByteArray());

    public static async Task<DrawArchive> GetArchive(this BlobStore blobs, ModelKey model, int from)
    {
        var stored = await blobs.Get(IdOf(model, from)).ConfigureAwait(false);
        return new DrawArchive(from, PackedDraws.Parser.ParseFrom(stored.Span).Unpack());
    }

    private static string IdOf(ModelKey model, int from) => $"pool-{model.Text}_{from}";
}
