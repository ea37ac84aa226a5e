using SdeCluster.Storage;

namespace SdeCluster.Actors.Tests;

public class BlobStoreTests : ActorTest
{
    [Fact]
    public async Task A_blob_of_several_parts_is_read_whole_and_a_later_edition_leaves_none_of_them()
    {
        var large = new byte[(2 * BlobStore.PartBytes) + 5];
        new Random(1).NextBytes(large);

        await Services.Blobs.Put("large", large, edition: 1);
        Assert.True((await Services.Blobs.Get("large")).Span.SequenceEqual(large));
        Assert.Equal(5, (await Services.Blobs.Get("large.2")).Length);

        await Services.Blobs.Put("large", [1, 2], edition: 2);
        Assert.Equal([1, 2], (await Services.Blobs.Get("large")).ToArray());
        await Assert.ThrowsAsync<InvalidDataException>(() => Services.Blobs.Get("large.2"));
    }
}
