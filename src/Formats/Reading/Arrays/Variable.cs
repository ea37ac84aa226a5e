namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>A line through an array.</summary>
/// <param name="Axis">The axis that it runs along, from 0.</param>
/// <param name="Start">Its first element's place on each axis, from 0.</param>
/// <param name="Count">How many elements it takes.</param>
/// <param name="Less">Is taken from integers before they become doubles.</param>
internal sealed record Slice(int Axis, long[] Start, int Count, long Less = 0);

/// <summary>A named array of a binary file. Its numbers are decoded only when they are asked for.</summary>
/// <param name="Group">The path of the group or struct that holds it, with the separator; or empty.</param>
/// <param name="Leaf">Its own name, which is empty in a format that has no names.</param>
/// <param name="Shape">The length of each axis.</param>
internal sealed record Variable(string Group, string Leaf, long[] Shape)
{
    public string Name => Group + Leaf;

    /// <summary>Decodes numbers as they are stored. Null if it holds none that can be read.</summary>
    public Func<Slice, double[]>? Read { get; init; }

    /// <summary>Decodes a list of texts, which may be times.</summary>
    public Func<string[]>? ReadTexts { get; init; }

    /// <summary>What it holds that cannot be read, such as "complex numbers".</summary>
    public string? Unreadable { get; init; }

    public NumberType Type { get; init; } = NumberType.Double;

    public Attributes Attributes { get; init; } = new();

    /// <summary>The name of each axis, in a format that shares axes between variables.</summary>
    public string[]? Dimensions { get; init; }

    /// <summary>Samples a second along the first axis, in a format that always states it.</summary>
    public double? Rate { get; init; }

    /// <summary>Whether it only describes the others, and so is a series only if it is asked for.</summary>
    public bool IsAuxiliary { get; init; }

    /// <summary>The axes that have more than one element.</summary>
    public int[] LongAxes => [.. Enumerable.Range(0, Shape.Length).Where(axis => Shape[axis] > 1)];

    /// <summary>The number of elements, as a double because a damaged shape can overflow any integer.</summary>
    public double Count => CountOf(Shape);

    public static double CountOf(IEnumerable<long> shape) => shape.Aggregate(1.0, (count, length) => count * length);

    /// <summary>An attribute of a group that states a rate, as a variable in that group.</summary>
    public static Variable Scalar(string group, string leaf, Attributes attributes) =>
        new(group, leaf, [1])
        {
            Read = _ => [attributes.Number(leaf) ?? 0],
            Stated = RateVariables.Of(attributes, leaf),
        };

    public Tables.StatedRate? Stated { get; private init; }

    /// <summary>The bytes between neighbours on each axis of an array that is stored without holes.</summary>
    public static long[] Strides(long[] shape, int size, bool firstAxisFastest)
    {
        var strides = new long[shape.Length];
        long stride = size;
        for (var i = 0; i < shape.Length; i++)
        {
            var axis = firstAxisFastest ? i : shape.Length - 1 - i;
            strides[axis] = stride;
            stride = checked(stride * shape[axis]);
        }

        return strides;
    }

    /// <summary>The same variable, with its numbers in some bytes.</summary>
    public Variable StoredIn(ReadOnlyMemory<byte> bytes, NumberType type, long[] strides)
    {
        var last = Shape.Zip(strides, (length, stride) => (length - 1.0) * stride).Sum();
        if (Count > 0 && last + type.Size > bytes.Length)
        {
            throw new InvalidDataException("it is cut short");
        }

        double[] ReadSlice(Slice slice)
        {
            var start = slice.Start.Zip(strides, (index, stride) => index * stride).Sum();
            return type.Read(bytes.Span[(int)start..], strides.ElementAtOrDefault(slice.Axis), slice.Count, slice.Less);
        }

        return this with
        {
            Read = ReadSlice,
            Type = type,
        };
    }
}
