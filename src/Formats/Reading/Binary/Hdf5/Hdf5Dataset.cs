using System.Text;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary.Hdf5;

/// <summary>Reads lines through an HDF5 dataset, and only the chunks that they cross.</summary>
internal sealed class Hdf5Dataset(NativeDataset dataset, GuardedStream stream)
{
    private const int BlockBytes = 64 << 20;
    private const int LongestField = 256;

    /// <summary>A line through a grid unpacks many chunks, one at a time. This bounds the time that takes.</summary>
    private const long MostBytesInTurn = 16L * Limits.MostBytes;

    private readonly int size = dataset.Type.Size;
    private readonly StackedChunks? stacked = StackedChunks.Of(dataset);

    /// <summary>How a type stores a number, or null if it holds something else.</summary>
    public static NumberType? NumberTypeOf(IH5DataType type)
    {
        var plain = type.Class == H5DataTypeClass.Enumerated ? type.Enumeration.BaseType : type;
        NumberKind? kind = plain.Class switch
        {
            H5DataTypeClass.FloatingPoint => NumberKind.Floating,
            H5DataTypeClass.FixedPoint when plain.FixedPoint.IsSigned => NumberKind.Signed,
            H5DataTypeClass.FixedPoint or H5DataTypeClass.BitField => NumberKind.Unsigned,
            _ => null,
        };
        if (kind is not { } known)
        {
            return null;
        }

        var (bigEndian, shift, bits, exponent) = Hdf5Internals.Packing(plain);
        var number = new NumberType(known, plain.Size, bigEndian)
        {
            Shift = shift,
            Spare = (8 * plain.Size) - shift - bits,
        };
        return
            number is { IsReadable: true, Spare: >= 0 }
            && (known != NumberKind.Floating || (plain.Size, bits, exponent) is (2, 16, 5) or (4, 32, 8) or (8, 64, 11))
            ? number
            : null;
    }

    /// <summary>The dataset as a variable, or as one for each field of its records.</summary>
    public List<Variable> Variables(Variable whole)
    {
        var type = dataset.Type;
        if (Hdf5Internals.IsInOtherFiles(dataset))
        {
            return [whole with { Unreadable = "data that other files store" }];
        }

        if (type.Class != H5DataTypeClass.Compound)
        {
            return [Field(whole, type, offset: 0)];
        }

        var members = type.Compound.Members;
        if (members is [{ Name: "r" }, { Name: "i" }] or [{ Name: "real" }, { Name: "imag" }])
        {
            return [whole with { Unreadable = "complex numbers" }];
        }

        return Array.Exists(members, member => member.Type.Class == H5DataTypeClass.VariableLength)
            ? [whole with { Unreadable = "records of varying length" }]
            : [.. members.SelectMany(member => Fields(whole, member))];
    }

    /// <summary>The addresses that a dataset of references holds.</summary>
    public IEnumerable<ulong> Addresses(Variable whole)
    {
        Limits.CheckStructure((int)Math.Min(whole.Count, int.MaxValue), depth: 0);
        CheckChunks(new Slice(0, [], 1));
        return size == sizeof(ulong)
            ? dataset.Read<byte[]>().Chunk(size).Select(bytes => BitConverter.ToUInt64(bytes))
            : [];
    }

    /// <summary>A field of the records. One that is a short array, as pandas' blocks of columns are, gives one for each element.</summary>
    private IEnumerable<Variable> Fields(Variable whole, CompoundMember member)
    {
        var field = whole with
        {
            Group = $"{whole.Name}/",
            Leaf = member.Name,
            Attributes = Hdf5Attributes.OfField(whole.Attributes, member.Name),
        };
        var element = member.Type.Class == H5DataTypeClass.Array ? member.Type.Array.BaseType : member.Type;
        var count = member.Type.Size / Math.Max(element.Size, 1);
        return count is > 1 and <= LongestField
            ? Enumerable
                .Range(0, count)
                .Select(i =>
                    Field(field with { Leaf = $"{member.Name}({i + 1})" }, element, member.Offset + (i * element.Size))
                )
            : [Field(field, count == 1 ? element : member.Type, member.Offset)];
    }

    private Variable Field(Variable variable, IH5DataType type, int offset)
    {
        if (NumberTypeOf(type) is { } number)
        {
            return variable with
            {
                Type = number,
                Read = slice => Elements(slice, (block, at) => number.Read(block.AsSpan(at + offset), slice.Less)),
            };
        }

        var isText =
            type.Class == H5DataTypeClass.String
            || (type.Class == H5DataTypeClass.VariableLength && type.VariableLength.BaseType.Size == 1);
        if (!isText)
        {
            return variable with { Unreadable = "a type other than real numbers" };
        }

        if (variable.LongAxes is not [var axis])
        {
            return variable with { Shape = [0] };
        }

        string Text(byte[] block, int at) => Encoding.UTF8.GetString(block, at + offset, type.Size).Trim('\0', ' ');
        string[] Texts()
        {
            Limits.CheckBytes((long)variable.Count * size, "the unpacked file");
            var all = new Slice(axis, new long[variable.Shape.Length], (int)variable.Count);
            CheckChunks(all);
            return type.Class == H5DataTypeClass.String
                ? Elements(all, Text)
                : Array.ConvertAll(dataset.Read<string?[]>(stacked?.Select(all)), text => text ?? "");
        }

        return variable with
        {
            ReadTexts = Texts,
        };
    }

    /// <summary>Decodes each element of a line from a block of bytes and its place there.</summary>
    private T[] Elements<T>(Slice slice, Func<byte[], int, T> decode)
    {
        CheckChunks(slice);
        var elements = new T[slice.Count];
        var perBlock = Math.Max(BlockBytes / size, 1);
        for (var first = 0; first < slice.Count; first += perBlock)
        {
            var count = Math.Min(perBlock, slice.Count - first);
            var block = Block(slice, first, count);
            for (var i = 0; i < count; i++)
            {
                elements[first + i] = decode(block, i * size);
            }
        }

        return elements;
    }

    private byte[] Block(Slice slice, int first, int count)
    {
        stream.Renew();
        long[] start = [.. slice.Start.Select((index, axis) => axis == slice.Axis ? index + first : index)];
        var selection =
            dataset.Space.Type == H5DataspaceType.Scalar
                ? null
                : stacked?.Select(new Slice(slice.Axis, start, count))
                    ?? new HyperslabSelection(
                        start.Length,
                        [.. start.Select(index => (ulong)index)],
                        [.. start.Select((_, axis) => axis == slice.Axis ? (ulong)count : 1)]
                    );

        try
        {
            return dataset.Read<byte[]>(selection);
        }
        catch (Exception error)
            when (error.GetBaseException().Message is var cause
                && (
                    cause.StartsWith("Could not find filter", StringComparison.Ordinal)
                    || cause.Contains("not yet supported", StringComparison.Ordinal)
                )
            )
        {
            throw new InvalidInputException(
                $"{Wording.Quote(dataset.Name)} is packed with a filter that is not read, such as LZF, SZIP or Blosc. Save it with gzip: h5repack -f GZIP=4 FILE out.h5",
                error
            );
        }
    }

    private void CheckChunks(Slice slice)
    {
        Limits.CheckBytes(size, "an element of the array");
        if (dataset.Layout.Class != H5DataLayoutClass.Chunked)
        {
            return;
        }

        var chunk = dataset.Layout.Chunks;
        var bytes = chunk.Aggregate((double)size, (product, length) => product * length);
        Limits.CheckBytes((long)bytes, "a chunk of the array");
        if (bytes * Math.Ceiling((double)slice.Count / chunk[slice.Axis]) > MostBytesInTurn)
        {
            throw new InvalidInputException(
                $"the series lies in chunks that unpack to more than the limit of {MostBytesInTurn >> 30} GB. Save it by itself."
            );
        }
    }
}
