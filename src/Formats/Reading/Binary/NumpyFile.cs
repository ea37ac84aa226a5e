using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Reads a NumPy array of real numbers with one or two axes. The longer axis is time.</summary>
internal static partial class NumpyFile
{
    private delegate double Decoder(ReadOnlySpan<byte> littleEndian);

    public static Recording Read(byte[] bytes, List<string> notes)
    {
        var (start, headerLength) =
            bytes[6] == 1
                ? (10, BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(8)))
                : (12, BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(8)));
        var header = Encoding.Latin1.GetString(bytes, start, headerLength);
        var type = ElementType().Match(header).Groups;
        var decode = DecoderOf(type["kind"].Value + type["size"].Value);
        var size = int.Parse(type["size"].Value, CultureInfo.InvariantCulture);
        var shape = Shape().Match(header) is { Success: true } match
            ? match.Groups["axis"].Captures
            : throw new InvalidDataException("its header has no shape");
        var (rows, columns) = shape
            .Select(axis => int.Parse(axis.Value, CultureInfo.InvariantCulture))
            .Where(axis => axis != 1)
            .ToArray() switch
        {
            [] => (1, 1),
            [var only] => (only, 1),
            [var first, var second] => (first, second),
            _ => throw new InvalidInputException(
                "the array has more than two axes. Save one series, or a table of samples by channels."
            ),
        };
        var offset = start + headerLength;
        if ((long)rows * columns > (bytes.Length - offset) / size || rows == 0 || columns == 0)
        {
            throw new InvalidDataException("it is empty or cut short");
        }

        var (columnMajor, bigEndian) = (ColumnMajor().IsMatch(header), type["order"].Value == ">");
        double At(int row, int column)
        {
            Span<byte> element = stackalloc byte[size];
            bytes
                .AsSpan(offset + (size * (columnMajor ? (column * rows) + row : (row * columns) + column)), size)
                .CopyTo(element);
            if (bigEndian)
            {
                element.Reverse();
            }

            return decode(element);
        }

        if (rows >= columns)
        {
            return new(rows, columns, At, rate: null);
        }

        notes.Add($"The array is wider than it is long, so each of its {rows} rows was read as a channel.");
        return new(columns, rows, (t, channel) => At(channel, t), rate: null);
    }

    private static Decoder DecoderOf(string type) =>
        type switch
        {
            "f8" => BinaryPrimitives.ReadDoubleLittleEndian,
            "f4" => bytes => BinaryPrimitives.ReadSingleLittleEndian(bytes),
            "f2" => bytes => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes),
            "i8" => bytes => BinaryPrimitives.ReadInt64LittleEndian(bytes),
            "i4" => bytes => BinaryPrimitives.ReadInt32LittleEndian(bytes),
            "i2" => bytes => BinaryPrimitives.ReadInt16LittleEndian(bytes),
            "i1" => bytes => (sbyte)bytes[0],
            "u8" => bytes => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
            "u4" => bytes => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            "u2" => bytes => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
            "u1" or "b1" => bytes => bytes[0],
            _ => throw new InvalidInputException(
                "the array does not hold plain real numbers. Save it with numpy.save(path, values.astype(float))."
            ),
        };

    [GeneratedRegex(@"'descr':\s*'(?<order>[<>|=])(?<kind>[a-z])(?<size>[0-9])'")]
    private static partial Regex ElementType();

    [GeneratedRegex(@"'shape':\s*\((?>(?<axis>[0-9]+)L?,?\s*)*\)")]
    private static partial Regex Shape();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex ColumnMajor();
}
