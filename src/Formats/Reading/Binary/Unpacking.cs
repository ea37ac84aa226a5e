namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Unpacks a compressed stream, measuring first so that an oversized one takes no memory.</summary>
internal static class Unpacking
{
    /// <param name="open">Opens the stream from its start.</param>
    /// <param name="before">The bytes that the file has already unpacked to, which count towards the limit.</param>
    public static byte[] Read(Func<Stream> open, long before)
    {
        Span<byte> buffer = stackalloc byte[1 << 14];
        var length = 0L;
        using (var measured = open())
        {
            while (measured.Read(buffer) is > 0 and var count)
            {
                length += count;
                Limits.CheckBytes(before + length, "the unpacked file");
            }
        }

        var bytes = new byte[length];
        using var stream = open();
        stream.ReadExactly(bytes);
        return bytes;
    }
}
