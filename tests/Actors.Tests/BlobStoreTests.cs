using SdeCluster.Storage;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Actors.Tests;

public class BlobStoreTests : ActorTest
{
    /// <summary>A circuit breaker would refuse it, and would later leave some requests without any answer.</summary>
    [Fact]
    public async Task The_first_request_after_a_long_outage_reaches_the_database()
    {
        await using var connection = await Database.Open(default);
        await connection.Execute("ALTER TABLE snapshot RENAME TO away", [], default);
        for (var i = 0; i < 30; i++)
        {
            await Assert.ThrowsAsync<StorageException>(Services.Blobs.Check);
        }

        await connection.Execute("ALTER TABLE away RENAME TO snapshot", [], default);
        await Services.Blobs.Put("after", [7]);

        Assert.Equal([7], (await Services.Blobs.Get("after")).ToArray());
    }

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
