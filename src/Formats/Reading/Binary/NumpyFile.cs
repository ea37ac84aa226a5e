using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Reads a NumPy array of real numbers, dates or texts, or of records with such fields.</summary>
internal static partial class NumpyFile
{
    private const int MostAxes = 64;

    public static bool Matches(ReadOnlySpan<byte> bytes) => bytes is [0x93, .. var rest] && rest.StartsWith("NUMPY"u8);

    /// <param name="bytes">The content of a .npy file.</param>
    /// <param name="name">The array's name in an .npz archive; or empty.</param>
    public static List<Variable> Read(byte[] bytes, string name)
    {
        var (start, headerLength) =
            bytes[6] == 1
                ? (10, BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(8)))
                : (12, BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(8)));
        var header = (bytes[6] < 3 ? Encoding.Latin1 : Encoding.UTF8).GetString(bytes, start, headerLength);
        var data = bytes.AsMemory(start + headerLength);
        long[] shape =
            Shape().Match(header) is { Success: true } match && match.Groups["axis"].Captures.Count <= MostAxes
                ?
                [
                    .. match
                        .Groups["axis"]
                        .Captures.Select(axis => long.Parse(axis.Value, CultureInfo.InvariantCulture)),
                ]
                : throw new InvalidDataException("its header has no shape");
        shape = shape.Length == 0 ? [1] : shape;

        var description = Description().Match(header).Groups;
        var types = description["type"].Captures.Select(type => ElementType().Match(type.Value)).ToList();
        if (types.Count == 0 || !types.TrueForAll(type => type.Success))
        {
            return [new Variable("", name, shape) { Unreadable = "Python objects or nested records" }];
        }

        Limits.CheckStructure(types.Count, depth: 0);
        var strides = Variable.Strides(shape, types.Sum(SizeOf), firstAxisFastest: ColumnMajor().IsMatch(header));
        var fields = description["field"].Captures;
        var variables = new List<Variable>();
        foreach (var (i, type) in types.Index())
        {
            var variable =
                fields.Count == 0
                    ? new Variable("", name, shape)
                    : new Variable(name.Length == 0 ? "" : $"{name}/", fields[i].Value, shape);
            if (variable.Count > 0 && type.Groups["kind"].Value != "V")
            {
                variables.Add(Typed(variable, type, data, strides));
            }

            data = data[Math.Min(SizeOf(type), data.Length)..];
        }

        return variables;
    }

    /// <summary>States the tick of a datetime64 or a timedelta64, such as D or 10ms, as the CF conventions would.</summary>
    public static void SetTicks(Attributes attributes, string tick, bool isDate)
    {
        var symbol = tick.TrimStart([.. "0123456789"]);
        var multiple = symbol == tick ? 1 : double.Parse(tick[..^symbol.Length], CultureInfo.InvariantCulture);
        var thousandths = Array.IndexOf(["s", "ms", "us", "ns", "ps", "fs", "as"], symbol);
        var unit = symbol switch
        {
            "M" => "month",
            "m" => "minute",
            _ => TimeUnits.OfOption(symbol),
        };
        if (thousandths > (isDate ? 3 : 0))
        {
            (unit, multiple) = ("second", multiple / Math.Pow(1000, thousandths));
        }

        // The least integer is NaT, "not a time".
        attributes
            .Set(Calibration.Units, isDate ? $"{unit}s since 1970-01-01" : unit ?? "")
            .Set(Calibration.Scale, multiple)
            .Set(Calibration.Fill, long.MinValue);
    }

    private static int SizeOf(Match type) =>
        checked(
            int.Parse(type.Groups["size"].Value, CultureInfo.InvariantCulture)
            * (type.Groups["kind"].Value == "U" ? 4 : 1)
        );

    private static Variable Typed(Variable variable, Match type, ReadOnlyMemory<byte> data, long[] strides)
    {
        var kind = type.Groups["kind"].Value;
        var size = SizeOf(type);
        var bigEndian = type.Groups["order"].Value == ">";
        if (kind is "U" or "S")
        {
            var encoding = kind == "S" ? Encoding.Latin1 : new UTF32Encoding(bigEndian, byteOrderMark: false);
            var stride = variable.LongAxes is [var axis] ? strides[axis] : 0;
            string Text(int i) => encoding.GetString(data.Span.Slice(checked((int)(i * stride)), size)).TrimEnd('\0');
            return stride == 0
                ? variable with
                {
                    Shape = [0],
                }
                : variable with
                {
                    ReadTexts = () => [.. Enumerable.Range(0, (int)variable.Count).Select(Text)],
                };
        }

        var number = kind switch
        {
            "f" => new NumberType(NumberKind.Floating, size, bigEndian),
            "i" or "M" or "m" => new NumberType(NumberKind.Signed, size, bigEndian),
            "u" or "b" => new NumberType(NumberKind.Unsigned, size, bigEndian),
            _ => default,
        };
        if (!number.IsReadable)
        {
            return variable with { Unreadable = kind == "c" ? "complex numbers" : $"the type {type.Value}" };
        }

        if (kind is "M" or "m")
        {
            SetTicks(variable.Attributes, type.Groups["tick"].Value, isDate: kind == "M");
        }

        return variable.StoredIn(data, number, strides);
    }

    [GeneratedRegex(@"'descr':\s*('(?<type>[^']*)'|\[(?>\('(?<field>[^']*)',\s*'(?<type>[^']*)'\),?\s*)+\])")]
    private static partial Regex Description();

    [GeneratedRegex(@"^(?<order>[<>|=])(?<kind>[a-zA-Z])(?<size>[0-9]+)(\[(?<tick>\w+)\])?$")]
    private static partial Regex ElementType();

    [GeneratedRegex(@"'shape':\s*\((?>(?<axis>[0-9]+)L?,?\s*)*\)")]
    private static partial Regex Shape();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex ColumnMajor();
}
