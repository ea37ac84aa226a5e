using System.IO.Compression;
using PureHDF.Filters;

namespace SdeCluster.Formats.Reading.Binary.Hdf5;

/// <summary>Takes the place of PureHDF's deflate filter, which unpacks a chunk however far past its stated size it grows.</summary>
internal sealed class BoundedDeflate : IH5Filter
{
    /// <summary>Filters that ran before the packing may have added a checksum or a header.</summary>
    private const int RoomForFilters = 64;

    private readonly DeflateFilter packer = new();

    public ushort FilterId => DeflateFilter.Id;

    public string Name => packer.Name;

    public Memory<byte> Filter(FilterInfo info)
    {
        if (!info.Flags.HasFlag(H5FilterFlags.Decompress))
        {
            return packer.Filter(info);
        }

        using var stream = new ZLibStream(new MemoryStream(info.Buffer.ToArray()), CompressionMode.Decompress);
        var chunk = new byte[info.ChunkSize + RoomForFilters];
        var length = stream.ReadAtLeast(chunk, chunk.Length, throwOnEndOfStream: false);
        return length < chunk.Length
            ? chunk.AsMemory(0, length)
            : throw new InvalidDataException("a chunk is larger than stated");
    }

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
        packer.GetParameters(chunkDimensions, typeSize, options);
}
