using System.Buffers.Binary;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Reads the channels of an uncompressed WAV or RF64 file, as the numbers stored and not scaled to ±1.</summary>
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
        var format = bytes.AsSpan(Chunk(bytes, "fmt "u8).Start);
        var (channels, rate, frame) = (
            Word(format[2..]),
            BinaryPrimitives.ReadInt32LittleEndian(format[4..]),
            Word(format[12..])
        );
        var type = TypeOf(format);
        if (channels < 1 || rate < 1 || frame != type.Size * channels)
        {
            throw new InvalidDataException("its header contradicts itself");
        }

        var data = Samples(bytes, notes);
        if (data.Length < frame)
        {
            throw new InvalidInputException("the recording has no samples. Record or copy it again.");
        }

        var sound = new Variable("", "", [data.Length / frame, channels]) { Rate = rate };
        var stored = sound.StoredIn(data, type, [frame, type.Size]);

        // Eight-bit samples have no sign, and silence is half way up.
        return type.Size > 1
            ? [stored]
            : [stored with { Read = slice => Array.ConvertAll(stored.Read!(slice), sample => sample - 128) }];
    }

    private static int Word(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    // An extensible header has its encoding further on. Samples that do not fill their bytes lie in the upper bits.
    private static NumberType TypeOf(ReadOnlySpan<byte> format) =>
        (
            Encoding: Word(format) == 0xFFFE ? Word(format[24..]) : Word(format),
            Size: (Word(format[14..]) + 7) / 8
        ) switch
        {
            (1, 1) => new NumberType(NumberKind.Unsigned, 1),
            (1, >= 2 and <= 4 and var size) => new NumberType(NumberKind.Signed, size),
            (3, (4 or 8) and var size) => new NumberType(NumberKind.Floating, size),
            _ => throw OtherFormats.Refusal("compressed WAV audio"),
        };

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
