using System.Buffers.Binary;
using System.IO.Compression;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Unpacks gzip.</summary>
internal static class Gzip
{
    /// <param name="packed">The archive.</param>
    /// <param name="before">The bytes that any archives around it have unpacked to.</param>
    public static byte[] Unpack(byte[] packed, long before)
    {
        var bytes = Unpacking.Read(() => new GZipStream(new MemoryStream(packed), CompressionMode.Decompress), before);

        // GZipStream ends quietly where a download was cut short. A whole archive ends with the length of its last member.
        return packed.Length < 18 || BinaryPrimitives.ReadUInt32LittleEndian(packed.AsSpan(^4)) > bytes.Length
            ? throw new InvalidInputException("the gzip archive is cut short. Copy or download it again.")
            : bytes;
    }
}
