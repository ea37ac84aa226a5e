using System.Buffers.Binary;
using NAudio.Wave;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Reads the channels of an uncompressed WAV or RF64 file, as the numbers stored and not scaled to ±1.</summary>
/// <remarks>The chunks are walked here, because NAudio refuses the sizes that RF64 and pipes leave in them.</remarks>
internal static class WaveFile
{
    private const int FirstChunk = 12;
    private const int ChunkHeader = 8;

    /// <summary>A writer that cannot go back to its header puts 0 there, or a size near 2 or 4 GB.</summary>
    private const long LeastPlaceholder = 0x7FFF_0000;

    public static bool Matches(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= FirstChunk
        && (bytes.StartsWith("RIFF"u8) || bytes.StartsWith("RF64"u8) || bytes.StartsWith("BW64"u8))
        && bytes[8..].StartsWith("WAVE"u8);

    public static List<Variable> Read(byte[] bytes, List<string> notes)
    {
        var (formatStart, formatSize) = Chunk(bytes, "fmt "u8);
        using var reader = new BinaryReader(new MemoryStream(bytes, formatStart, bytes.Length - formatStart));
        var format = WaveFormat.FromFormatChunk(reader, checked((int)formatSize));
        var type = TypeOf(format);
        if (format.Channels < 1 || format.SampleRate < 1 || format.BlockAlign != type.Size * format.Channels)
        {
            throw new InvalidDataException("its header contradicts itself");
        }

        var data = Samples(bytes, notes);
        if (data.Length < format.BlockAlign)
        {
            throw new InvalidInputException("the recording has no samples. Record or copy it again.");
        }

        var sound = new Variable("", "", [data.Length / format.BlockAlign, format.Channels])
        {
            Rate = format.SampleRate,
        };
        var stored = sound.StoredIn(data, type, [format.BlockAlign, type.Size]);

        // Eight-bit samples have no sign, and silence is half way up.
        return type.Size > 1
            ? [stored]
            : [stored with { Read = slice => Array.ConvertAll(stored.Read!(slice), sample => sample - 128) }];
    }

    private static NumberType TypeOf(WaveFormat format)
    {
        // An extensible header has the encoding at the start of its sub-format, after the valid bits and the channel mask.
        var encoding = format is WaveFormatExtraData { Encoding: WaveFormatEncoding.Extensible } extensible
            ? (WaveFormatEncoding)BinaryPrimitives.ReadUInt16LittleEndian(extensible.ExtraData.AsSpan(6))
            : format.Encoding;
        var size = format.BitsPerSample / 8;
        return (encoding, format.BitsPerSample) switch
        {
            (WaveFormatEncoding.Pcm, 8) => new NumberType(NumberKind.Unsigned, size),
            (WaveFormatEncoding.Pcm, 16 or 24 or 32) => new NumberType(NumberKind.Signed, size),
            (WaveFormatEncoding.IeeeFloat, 32 or 64) => new NumberType(NumberKind.Floating, size),
            _ => throw new InvalidInputException(
                $"the WAV file holds {format.BitsPerSample}-bit {encoding}, which is not read. Save it as PCM or floating point."
            ),
        };
    }

    private static ReadOnlyMemory<byte> Samples(byte[] bytes, List<string> notes)
    {
        var (start, size) = Chunk(bytes, "data"u8);
        if (size == uint.MaxValue && !bytes.AsSpan().StartsWith("RIFF"u8))
        {
            // RF64 has the true sizes in a chunk of their own: the file's, and then the samples'.
            size = BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(Chunk(bytes, "ds64"u8).Start + sizeof(long)));
        }

        var rest = bytes.AsMemory(start);
        var wholeSizeIsRight = BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(4)) == bytes.Length - ChunkHeader;
        if (size is < 0 or >= LeastPlaceholder || (size == 0 && !wholeSizeIsRight))
        {
            notes.Add(
                "The header gives no true length, as when a recording is written to a pipe, so it was read to the end of the file."
            );
            return rest;
        }

        if (size > rest.Length)
        {
            notes.Add("The recording is shorter than its header says, so it may have been cut short.");
            return rest;
        }

        return rest[..(int)size];
    }

    private static (int Start, long Size) Chunk(byte[] bytes, ReadOnlySpan<byte> name)
    {
        long at = FirstChunk;
        while (at + ChunkHeader <= bytes.Length)
        {
            var header = bytes.AsSpan((int)at);
            long size = BinaryPrimitives.ReadUInt32LittleEndian(header[4..]);
            if (header.StartsWith(name))
            {
                return ((int)at + ChunkHeader, size);
            }

            // Chunks start at even offsets, though some writers forget the byte of padding.
            at += ChunkHeader + size;
            at += size % 2 == 1 && at < bytes.Length && bytes[at] == 0 ? 1 : 0;
        }

        throw new InvalidDataException("it lacks its format or its samples");
    }
}
