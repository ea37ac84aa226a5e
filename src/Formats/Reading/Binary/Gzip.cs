using System.Buffers.Binary;
using System.IO.Compression;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Unpacks gzip, measuring first so that an oversized archive takes no memory.</summary>
internal static class Gzip
{
    public static byte[] Unpack(byte[] packed)
    {
        using var measured = Open(packed);
        var (buffer, length) = (new byte[1 << 16], 0L);
        while (measured.Read(buffer) is > 0 and var count)
        {
            Limits.CheckBytes(length += count, "the unpacked file");
        }

        // GZipStream ends quietly where a download was cut short. A whole archive ends with the length of its last member.
        if (packed.Length < 18 || BinaryPrimitives.ReadUInt32LittleEndian(packed.AsSpan(^4)) > length)
        {
            throw new InvalidInputException("the gzip archive is cut short. Copy or download it again.");
        }

        var bytes = new byte[length];
        using var stream = Open(packed);
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static GZipStream Open(byte[] packed) => new(new MemoryStream(packed), CompressionMode.Decompress);
}
