using Google.Protobuf;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;

namespace SdeCluster.Storage;

/// <summary>Keeps every pool of a model, so that a chain which starts again meets each one where it did before.</summary>
internal static class PoolStore
{
    public static Task PutPool(this BlobStore blobs, ModelKey model, Pool pool) =>
        blobs.Put(IdOf(model, pool.From), pool.Draws.Pack().ToByteArray());

    public static async Task<Pool> GetPool(this BlobStore blobs, ModelKey model, int from)
    {
        var stored = await blobs.Get(IdOf(model, from)).ConfigureAwait(false);
        return new Pool(from, PackedDraws.Parser.ParseFrom(stored.Span).Unpack());
    }

    private static string IdOf(ModelKey model, int from) => $"pool-{model.Text}_{from}";
}
