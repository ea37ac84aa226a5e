namespace SdeCluster.Formats.Reading.Arrays;

internal enum NumberKind
{
    Signed,
    Unsigned,
    Floating,
}

/// <summary>How a binary file stores one number.</summary>
/// <param name="Kind">An integer with or without a sign, or IEEE floating point.</param>
/// <param name="Size">Its bytes.</param>
/// <param name="BigEndian">Whether the most significant byte comes first.</param>
internal readonly record struct NumberType(NumberKind Kind, int Size, bool BigEndian = false)
{
    public static NumberType Double => new(NumberKind.Floating, sizeof(double));

    /// <summary>The bits below an integer's own that are only padding.</summary>
    public int Shift { get; init; }

    /// <summary>Those above.</summary>
    public int Spare { get; init; }

    public bool IsReadable => Kind == NumberKind.Floating ? Size is 2 or 4 or 8 : Size is >= 1 and <= 8;

    public bool IsSingle => Kind == NumberKind.Floating && Size == sizeof(float);

    /// <summary>The number at the start of some bytes. An integer is given less another, so that its last digits survive.</summary>
    public double Read(ReadOnlySpan<byte> bytes, long less = 0)
    {
        var bits = 0UL;
        for (var i = 0; i < Size; i++)
        {
            bits = (bits << 8) | bytes[BigEndian ? i : Size - 1 - i];
        }

        // Shifting up and back down again spreads the sign over the unused bits.
        var unused = 64 - (8 * Size) + Spare;
        return (Kind, Size) switch
        {
            (NumberKind.Unsigned, _) => less == 0 ? (double)((bits << unused) >> (unused + Shift)) : (long)bits - less,
            (NumberKind.Signed, _) => ((long)(bits << unused) >> (unused + Shift)) - less,
            (_, 2) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            (_, 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            _ => BitConverter.UInt64BitsToDouble(bits),
        };
    }

    /// <summary>Some numbers that lie a fixed number of bytes apart.</summary>
    public double[] Read(ReadOnlySpan<byte> bytes, long stride, int count, long less = 0)
    {
        var numbers = new double[count];
        for (var i = 0; i < count; i++)
        {
            numbers[i] = Read(bytes[(int)(i * stride)..], less);
        }

        return numbers;
    }

    public double[] ReadAll(ReadOnlySpan<byte> bytes) => Read(bytes, Size, bytes.Length / Size);
}
