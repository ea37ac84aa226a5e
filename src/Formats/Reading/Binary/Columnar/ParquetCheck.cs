using System.Buffers.Binary;
using System.Reflection;
using Parquet.Meta;

namespace SdeCluster.Formats.Reading.Binary.Columnar;

/// <summary>Checks the sizes that a Parquet file states, before Parquet.Net takes memory by them.</summary>
internal static class ParquetCheck
{
    /// <summary>The footer's length and the closing mark.</summary>
    private const int TailSize = 8;

    public static void Run(byte[] bytes, ReadOptions options)
    {
        var footerSize = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(^TailSize));
        if (!bytes.AsSpan().EndsWith("PAR1"u8) || footerSize < 0 || footerSize > bytes.Length - TailSize)
        {
            throw new InvalidDataException("it is cut short");
        }

        var footer = Parse<FileMetaData>(new GuardedStream(bytes[^(TailSize + footerSize)..^TailSize]));
        CheckNesting(footer.Schema);
        var rows = footer.RowGroups.Sum(group => Math.Abs(group.NumRows));
        Limits.CheckTable(rows, checked(rows * footer.Schema.Count(element => element.Type is not null)), options);

        var stream = new GuardedStream(bytes);
        var unpacked = 0L;
        foreach (var chunk in footer.RowGroups.SelectMany(group => group.Columns))
        {
            unpacked += UnpackedSize(
                bytes,
                stream,
                chunk.MetaData ?? throw new InvalidDataException("a column has no description")
            );
            Limits.CheckBytes(unpacked, "the unpacked file");
        }
    }

    /// <summary>The schema lists its tree depth first, and the library builds it by recursion.</summary>
    private static void CheckNesting(List<SchemaElement> schema)
    {
        var awaited = new Stack<int>();
        foreach (var element in schema)
        {
            if (awaited.TryPop(out var siblings))
            {
                awaited.Push(siblings - 1);
            }

            awaited.Push(element.NumChildren ?? 0);
            Limits.CheckStructure(schema.Count, awaited.Count);
            while (awaited.TryPeek(out var left) && left <= 0)
            {
                awaited.Pop();
            }
        }
    }

    /// <summary>Walks the pages of a column as the library will.</summary>
    private static long UnpackedSize(byte[] bytes, GuardedStream stream, ColumnMetaData column)
    {
        long?[] starts = [column.DictionaryPageOffset, column.DataPageOffset, column.IndexPageOffset];
        stream.Position = starts.Where(start => start != 0).Min() ?? 0;
        var total = 0L;
        var left = column.NumValues;
        while (left > 0)
        {
            var page = Parse<PageHeader>(stream);
            var values = page.DataPageHeader?.NumValues ?? page.DataPageHeaderV2?.NumValues ?? 0;
            var packed = bytes.AsSpan(checked((int)stream.Position), page.CompressedPageSize);
            if (page.DataPageHeaderV2 is { } second)
            {
                packed =
                    second.IsCompressed == false
                        ? []
                        : packed[(second.DefinitionLevelsByteLength + second.RepetitionLevelsByteLength)..];
            }

            if (
                values < 0
                || values > left
                || page.UncompressedPageSize < 0
                || page.DictionaryPageHeader?.NumValues > 8L * page.UncompressedPageSize
            )
            {
                throw new InvalidDataException("a page contradicts its column");
            }

            total += Math.Max(page.UncompressedPageSize, OwnSize(packed, column.Codec));
            left -= values;
            stream.Position += page.CompressedPageSize;
        }

        return total;
    }

    /// <summary>These two codecs state the unpacked size themselves, and the library goes by that.</summary>
    private static long OwnSize(ReadOnlySpan<byte> packed, CompressionCodec codec) =>
        codec switch
        {
            _ when packed.IsEmpty => 0,
            CompressionCodec.SNAPPY => (uint)Snappier.Snappy.GetUncompressedLength(packed),
            CompressionCodec.ZSTD => (long)Math.Min(ZstdSharp.Decompressor.GetDecompressedSize(packed), uint.MaxValue),
            _ => 0,
        };

    /// <summary>
    /// Runs the library's own parser, which is not public, on a guarded stream. On the stream that it makes for itself
    /// it reads for ever from a footer that ends too soon.
    /// </summary>
    private static T Parse<T>(GuardedStream stream)
    {
        var read = typeof(T).GetMethod("Read", BindingFlags.Static | BindingFlags.NonPublic)!;
        var protocol = Activator.CreateInstance(read.GetParameters()[0].ParameterType, stream);
        return (T)read.Invoke(null, [protocol])!;
    }
}
