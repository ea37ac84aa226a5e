using System.Text;
using SdeCluster.Formats.Reading.Arrays;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Reads classic netCDF: CDF-1, CDF-2 with its 64-bit offsets, and CDF-5 with its 64-bit counts.</summary>
internal sealed class NetCdfFile(byte[] bytes)
{
    private const int TextType = 2;
    private const int MostAxes = 64;

    private readonly int countSize = bytes[3] == 5 ? 8 : 4;
    private readonly int offsetSize = bytes[3] == 1 ? 4 : 8;
    private int position = 4;

    public static bool Matches(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("CDF"u8) && bytes is [_, _, _, 1 or 2 or 5, ..];

    public static List<Variable> Read(byte[] bytes, List<string> notes) => new NetCdfFile(bytes).Variables(notes);

    /// <summary>Gives a variable that names no fill value the one that netCDF writes where nothing was stored.</summary>
    public static void SetDefaultFill(Attributes attributes, NumberType type)
    {
        const double FloatingFill = 9.969209968386869e36;

        // Every value of a byte may be data, and the signed fill lies in the middle of an unsigned range.
        if (attributes.Numbers(Calibration.Fill).Length > 0 || type.Size == 1 || Calibration.IsUnsigned(attributes))
        {
            return;
        }

        var range = Math.ScaleB(1, 8 * type.Size);
        var fill = type.Kind switch
        {
            NumberKind.Floating => FloatingFill,
            NumberKind.Signed => 1 - (range / 2),
            _ => range - 1,
        };
        attributes.Set(Calibration.Fill, fill);
    }

    private List<Variable> Variables(List<string> notes)
    {
        var stated = Integer(countSize);
        var dimensions = List(() => (Name: Name(), Length: Count()));
        var global = ReadAttributes();
        var entries = List(() => ReadEntry(dimensions));

        // The variables along the unlimited axis are interleaved, each padded to four bytes unless it is alone.
        var interleaved = entries.FindAll(entry => entry.HasRecords);
        var recordSize = interleaved is [var only] ? only.SlabSize : interleaved.Sum(entry => Padded(entry.SlabSize));
        var records = interleaved.Count == 0 ? 0 : CountRecords(stated, interleaved, recordSize, notes);

        var variables = entries.ConvertAll(entry => Stored(entry, records, recordSize));
        return
        [
            .. variables,
            .. global
                .Names.Select(name => Variable.Scalar("", name, global))
                .Where(scalar => scalar.Stated is not null),
        ];
    }

    /// <summary>A file that was streamed states -1.</summary>
    private long CountRecords(long stated, List<Entry> interleaved, long recordSize, List<string> notes)
    {
        var firstEnd = interleaved.Max(entry => checked(entry.Start + entry.SlabSize));
        var present = firstEnd > bytes.Length ? 0 : ((bytes.Length - firstEnd) / recordSize) + 1;
        if (stated > present)
        {
            notes.Add(
                $"The file holds {present} of the {stated} records that its header states, so it may have been cut short."
            );
        }

        return stated < 0 ? present : Math.Min(stated, present);
    }

    private Variable Stored(Entry entry, long records, long recordSize)
    {
        long[] shape = entry.HasRecords ? [records, .. entry.Variable.Shape[1..]] : entry.Variable.Shape;
        var variable = entry.Variable with { Shape = shape };
        var strides = Variable.Strides(shape, entry.Type.Size, firstAxisFastest: false);
        if (entry.HasRecords)
        {
            strides[0] = recordSize;
        }

        var data = bytes.AsMemory((int)Math.Min(entry.Start, bytes.Length));
        if (!entry.IsText)
        {
            SetDefaultFill(variable.Attributes, entry.Type);
            return variable.StoredIn(data, entry.Type, strides);
        }

        // A list of texts is a matrix of characters.
        if (shape is not [var count, var width])
        {
            return variable with { Shape = [0], Dimensions = null };
        }

        string Text(int i) =>
            Encoding.UTF8.GetString(data.Span.Slice(checked((int)(i * strides[0])), (int)width)).Trim('\0', ' ');
        return variable with
        {
            Shape = [count],
            Dimensions = variable.Dimensions![..1],
            ReadTexts = () => [.. Enumerable.Range(0, (int)count).Select(Text)],
        };
    }

    private Entry ReadEntry(List<(string Name, long Length)> dimensions)
    {
        var name = Name();
        var rank = Count() is <= MostAxes and var count
            ? (int)count
            : throw new InvalidDataException("a variable has too many axes");
        var axes = Enumerable.Range(0, rank).Select(_ => dimensions[checked((int)Count())]).ToList();
        var attributes = ReadAttributes();
        var code = Integer(4);

        // The stated size is redundant, and overflows in large files.
        Take(countSize);
        var start = Integer(offsetSize) is >= 0 and var offset
            ? offset
            : throw new InvalidDataException("a variable starts nowhere");
        var variable = new Variable("", name, [.. axes.Select(axis => axis.Length)])
        {
            Attributes = attributes,
            Dimensions = [.. axes.Select(axis => axis.Name)],
        };
        return new Entry(variable, TypeOf(code), code == TextType, start);
    }

    private Attributes ReadAttributes()
    {
        var attributes = new Attributes();
        for (var left = ListLength(); left > 0; left--)
        {
            var name = Name();
            var code = Integer(4);
            var type = TypeOf(code);
            var data = Take(checked(Count() * type.Size));
            if (code == TextType)
            {
                attributes.Set(name, Encoding.UTF8.GetString(data));
            }
            else if (data.Length <= Attributes.LongestList * type.Size)
            {
                attributes.Set(name, type.ReadAll(data), type);
            }
        }

        return attributes;
    }

    private List<T> List<T>(Func<T> read) => [.. Enumerable.Range(0, ListLength()).Select(_ => read())];

    /// <summary>A list starts with a tag for its kind, which its place already tells.</summary>
    private int ListLength()
    {
        Take(4);
        var length =
            Count() is var count && count < bytes.Length
                ? (int)count
                : throw new InvalidDataException("its header is cut short");
        Limits.CheckStructure(length, depth: 0);
        return length;
    }

    private string Name() => Encoding.UTF8.GetString(Take(Count()));

    private long Count() =>
        Integer(countSize) is >= 0 and var count ? count : throw new InvalidDataException("a count is negative");

    private long Integer(int size) => (long)new NumberType(NumberKind.Signed, size, BigEndian: true).Read(Take(size));

    private ReadOnlySpan<byte> Take(long size)
    {
        if (size > bytes.Length - position)
        {
            throw new InvalidDataException("its header is cut short");
        }

        var taken = bytes.AsSpan(position, (int)size);
        position += (int)Padded(size);
        return taken;
    }

    private static long Padded(long size) => (size + 3) / 4 * 4;

    private static NumberType TypeOf(long code) =>
        code switch
        {
            1 => new(NumberKind.Signed, 1),
            TextType or 7 => new(NumberKind.Unsigned, 1),
            3 => new(NumberKind.Signed, 2, BigEndian: true),
            4 => new(NumberKind.Signed, 4, BigEndian: true),
            5 => new(NumberKind.Floating, 4, BigEndian: true),
            6 => new(NumberKind.Floating, 8, BigEndian: true),
            8 => new(NumberKind.Unsigned, 2, BigEndian: true),
            9 => new(NumberKind.Unsigned, 4, BigEndian: true),
            10 => new(NumberKind.Signed, 8, BigEndian: true),
            11 => new(NumberKind.Unsigned, 8, BigEndian: true),
            _ => throw new InvalidDataException("a variable has an unknown type"),
        };

    /// <summary>A variable as the header lists it, where the unlimited axis has length 0.</summary>
    private sealed record Entry(Variable Variable, NumberType Type, bool IsText, long Start)
    {
        public bool HasRecords => Variable.Shape is [0, ..];

        /// <summary>Its bytes in one record.</summary>
        public long SlabSize =>
            Variable.Shape.Skip(1).Aggregate((long)Type.Size, (size, length) => checked(size * length));
    }
}
