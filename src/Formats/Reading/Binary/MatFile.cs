using System.IO.Compression;
using System.Text;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Reads the numeric arrays of a level 5 MAT file, which MATLAB's -v6 and -v7 write, also inside structs and cells.</summary>
internal sealed class MatFile(bool bigEndian)
{
    public const string ObjectContent = "a MATLAB object, such as a table or a datetime";

    private const int HeaderSize = 128;
    private const int TagSize = 8;
    private const int MatrixElement = 14;
    private const int CompressedElement = 15;
    private const int ComplexFlag = 0x800;
    private const int MostAxes = 64;

    private readonly List<Variable> variables = [];
    private readonly NumberType word = new(NumberKind.Unsigned, 4, bigEndian);
    private long unpacked;

    private enum ArrayClass
    {
        Cell = 1,
        Struct = 2,
        Text = 4,
        Sparse = 5,
        Double = 6,
        LastInteger = 15,
        Opaque = 17,
    }

    /// <summary>The version that ends a MAT file's header: 1 for level 5, 2 for 7.3, and 0 if this is no such file.</summary>
    public static int Version(ReadOnlySpan<byte> bytes) =>
        bytes.Length < HeaderSize
            ? 0
            : bytes[(HeaderSize - 4)..HeaderSize] switch
            {
                [0, (1 or 2) and var version, (byte)'I', (byte)'M'] => version,
                [(1 or 2) and var version, 0, (byte)'M', (byte)'I'] => version,
                _ => 0,
            };

    public static List<Variable> Read(byte[] bytes)
    {
        var file = new MatFile(bigEndian: bytes[HeaderSize - 1] == 'I');
        ReadOnlyMemory<byte> rest = bytes.AsMemory(HeaderSize);
        while (rest.Length >= TagSize)
        {
            var element = file.Next(ref rest);
            if (element.Type == CompressedElement)
            {
                var inner = file.Unpack(element.Data);
                element = file.Next(ref inner);
            }

            if (element.Type == MatrixElement)
            {
                file.AddArray(element.Data, group: "", leaf: null, depth: 0);
            }
        }

        return file.variables;
    }

    /// <summary>Text is passed over. A list of it that is named for time must be reported, which its second line stands for.</summary>
    public static IEnumerable<Variable> UnreadDates(Variable text, long lines)
    {
        var name = text.Leaf.Split('{')[0];
        var isList = lines > 1 || text.Leaf == $"{name}{{2}}";
        return isList && (TimeNames.MentionsTime(name) || name is "dates")
            ? [text with { Leaf = name, Unreadable = "times written as text" }]
            : [];
    }

    /// <summary>Takes the next element off some bytes.</summary>
    private (int Type, ReadOnlyMemory<byte> Data) Next(ref ReadOnlyMemory<byte> rest)
    {
        var tag =
            rest.Length >= TagSize ? word.Read(rest.Span, 4, 2) : throw new InvalidDataException("it is cut short");

        // Up to four bytes of data may share the tag, whose first word then has their number in its upper half.
        var smallSize = (int)((uint)tag[0] >> 16);
        var type = (int)((uint)tag[0] & 0xFFFF);
        if (smallSize > 0)
        {
            var small = rest[4..TagSize][..smallSize];
            rest = rest[TagSize..];
            return (type, small);
        }

        var size = tag[1] <= rest.Length - TagSize ? (int)tag[1] : throw new InvalidDataException("it is cut short");
        var data = rest.Slice(TagSize, size);
        var padded = type == CompressedElement ? size : (size + 7) / 8 * 8;
        rest = rest[Math.Min(TagSize + padded, rest.Length)..];
        return (type, data);
    }

    private ReadOnlyMemory<byte> Unpack(ReadOnlyMemory<byte> packed)
    {
        var source = packed.ToArray();
        var bytes = Unpacking.Read(
            () => new ZLibStream(new MemoryStream(source), CompressionMode.Decompress),
            unpacked
        );
        unpacked += bytes.Length;
        return bytes;
    }

    /// <summary>Only the arrays at the top have names of their own.</summary>
    private void AddArray(ReadOnlyMemory<byte> rest, string group, string? leaf, int depth)
    {
        Limits.CheckStructure(variables.Count, depth);
        if (rest.IsEmpty)
        {
            return;
        }

        var flags = (uint)word.Read(Next(ref rest).Data.Span);
        var kind = (ArrayClass)(flags & 0xFF);
        var axes = kind == ArrayClass.Opaque ? default : Next(ref rest).Data;
        var shape =
            axes.Length <= 4 * MostAxes
                ? Array.ConvertAll(word.ReadAll(axes.Span), length => (long)length)
                : throw new InvalidDataException("an array has too many axes");
        var name = Text(Next(ref rest).Data.Span);
        var variable = new Variable(group, leaf ?? name, shape);

        // The array without a name is MATLAB's own store of the file's objects.
        if (variable.Leaf.Length == 0 || variable.Count == 0)
        {
            return;
        }

        if (kind == ArrayClass.Text)
        {
            variables.AddRange(UnreadDates(variable, lines: shape.FirstOrDefault()));
        }
        else if (kind == ArrayClass.Struct)
        {
            AddFields(rest, variable, depth);
        }
        else if (kind == ArrayClass.Cell)
        {
            for (var cell = 1; cell <= variable.Count; cell++)
            {
                AddArray(Next(ref rest).Data, group, $"{variable.Leaf}{{{cell}}}", depth + 1);
            }
        }
        else if (kind is < ArrayClass.Double or > ArrayClass.LastInteger)
        {
            variables.Add(variable with { Unreadable = kind == ArrayClass.Sparse ? "a sparse matrix" : ObjectContent });
        }
        else if ((flags & ComplexFlag) != 0)
        {
            variables.Add(variable with { Unreadable = "complex numbers" });
        }
        else
        {
            // Whatever its class, an array is stored in the smallest type that holds its values.
            var (stored, data) = Next(ref rest);
            var type = TypeOf(stored);
            variables.Add(variable.StoredIn(data, type, Variable.Strides(shape, type.Size, firstAxisFastest: true)));
        }
    }

    private void AddFields(ReadOnlyMemory<byte> rest, Variable structure, int depth)
    {
        var width = (int)word.Read(Next(ref rest).Data.Span);
        var names = Next(ref rest).Data;
        var fields = width > 0 ? names.Length / width : 0;
        for (var index = 1; fields > 0 && index <= structure.Count; index++)
        {
            var group = structure.Count == 1 ? $"{structure.Name}." : $"{structure.Name}({index}).";
            for (var field = 0; field < fields; field++)
            {
                AddArray(Next(ref rest).Data, group, Text(names.Span.Slice(field * width, width)), depth + 1);
            }
        }
    }

    private NumberType TypeOf(int element) =>
        element switch
        {
            1 => new(NumberKind.Signed, 1),
            2 => new(NumberKind.Unsigned, 1),
            3 => new(NumberKind.Signed, 2, bigEndian),
            4 => new(NumberKind.Unsigned, 2, bigEndian),
            5 => new(NumberKind.Signed, 4, bigEndian),
            6 => new(NumberKind.Unsigned, 4, bigEndian),
            7 => new(NumberKind.Floating, 4, bigEndian),
            9 => new(NumberKind.Floating, 8, bigEndian),
            12 => new(NumberKind.Signed, 8, bigEndian),
            13 => new(NumberKind.Unsigned, 8, bigEndian),
            _ => throw new InvalidDataException("an array has an unknown type"),
        };

    /// <summary>A name, which is cut where no real one would go on, because its members' names all repeat it.</summary>
    private static string Text(ReadOnlySpan<byte> padded)
    {
        const int LongestName = 256;
        var name = padded[..Math.Min(padded.Length, LongestName)];
        return Encoding.UTF8.GetString(name.IndexOf((byte)0) is >= 0 and var end ? name[..end] : name);
    }
}
