using System.Buffers.Binary;
using NAudio.Wave;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Reads the channels of an uncompressed WAV file, as the numbers stored and not scaled to ±1.</summary>
internal static class WaveFile
{
    private delegate double Decoder(ReadOnlySpan<byte> sample);

    public static Recording Read(byte[] bytes, List<string> notes)
    {
        using var reader = new WaveFileReader(new MemoryStream(bytes));
        var format = reader.WaveFormat;

        // An extensible header has the encoding at the start of its sub-format, after the valid bits and the channel mask.
        var encoding = format is WaveFormatExtraData { Encoding: WaveFormatEncoding.Extensible } extensible
            ? (WaveFormatEncoding)BinaryPrimitives.ReadUInt16LittleEndian(extensible.ExtraData.AsSpan(6))
            : format.Encoding;
        Decoder decode = (encoding, format.BitsPerSample) switch
        {
            (WaveFormatEncoding.Pcm, 8) => sample => sample[0] - 128,
            (WaveFormatEncoding.Pcm, 16) => sample => BinaryPrimitives.ReadInt16LittleEndian(sample),
            (WaveFormatEncoding.Pcm, 24) => sample => ((sbyte)sample[2] << 16) | (sample[1] << 8) | sample[0],
            (WaveFormatEncoding.Pcm, 32) => sample => BinaryPrimitives.ReadInt32LittleEndian(sample),
            (WaveFormatEncoding.IeeeFloat, 32) => sample => BinaryPrimitives.ReadSingleLittleEndian(sample),
            (WaveFormatEncoding.IeeeFloat, 64) => BinaryPrimitives.ReadDoubleLittleEndian,
            _ => throw new InvalidInputException(
                $"the WAV file holds {format.BitsPerSample}-bit {encoding}, which is not read. Save it as PCM or floating point."
            ),
        };
        var size = format.BitsPerSample / 8;
        if (format.Channels < 1 || format.SampleRate < 1 || format.BlockAlign != size * format.Channels)
        {
            throw new InvalidDataException("its header contradicts itself");
        }

        var data = new byte[Math.Min(reader.Length, bytes.Length) / format.BlockAlign * format.BlockAlign];
        var length = reader.Read(data, 0, data.Length) / format.BlockAlign;
        if (length < reader.Length / format.BlockAlign)
        {
            notes.Add("The recording is shorter than its header says, so it may have been cut short.");
        }

        return new(
            length,
            format.Channels,
            (t, channel) => decode(data.AsSpan((t * format.BlockAlign) + (channel * size))),
            format.SampleRate
        );
    }
}
