using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary.Columnar;

/// <summary>Reads the columns of a Parquet file as the cells that a CSV file would have.</summary>
internal static class ParquetFile
{
    /// <summary>No number, time or name of a group is longer, and a dictionary can repeat a long text without end.</summary>
    private const int LongestText = 200;

    /// <remarks>Not inlined, so that Parquet.Net is loaded only for such a file.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<NamedCells> Read(byte[] bytes, ReadOptions options, List<string> notes)
    {
        ParquetCheck.Run(bytes, options);

        // The library has only asynchronous methods. They finish at once, as the bytes are in memory.
        var reader = ParquetReader.CreateAsync(new GuardedStream(bytes)).GetAwaiter().GetResult();
        var frame = new FrameMetadata(reader.CustomMetadata);
        var inNanoseconds = reader.Metadata!.Schema.FindAll(column =>
            column.LogicalType?.TIMESTAMP?.Unit.NANOS is not null
        );
        var spellings = reader.Metadata.Schema.ToDictionary(
            column => column,
            column => ParquetIntegers.TakeOver(column, frame.Types.GetValueOrDefault(column.Name, ""))
        );
        var columns = new List<NamedCells>();
        var skipped = new List<string>();
        foreach (var field in reader.Schema.DataFields.OrderBy(field => !frame.IsIndex(field.Name)))
        {
            var name = string.Join('.', field.Path.ToList());
            var spell = spellings[field.SchemaElement!];
            var unit =
                frame.Types.GetValueOrDefault(name, "").StartsWith("timedelta", StringComparison.Ordinal)
                && spell is not null
                    ? "s"
                    : null;
            if (
                field.MaxRepetitionLevel == 0
                && inNanoseconds.Contains(field.SchemaElement!)
                && NumberTimes.AreTooFine([.. Cells(reader, field, spell: null)!.Take(1000).Select(Tables.Cell.Number)])
            )
            {
                (spell, unit) = (count => $"{count}", "nanoseconds since 1970-01-01");
            }

            if (field.MaxRepetitionLevel > 0 || Cells(reader, field, spell) is not { } cells)
            {
                skipped.Add(name);
                continue;
            }

            if (name.StartsWith("__index_level_", StringComparison.Ordinal))
            {
                name = spell is not null || field.ClrType == typeof(DateTime) ? "time" : "index";
            }

            columns.Add(new NamedCells(name, WithoutMidnights(cells)) { Unit = unit });
        }

        columns.InsertRange(
            0,
            columns.Count > 0 && frame.RangeIndex(columns[0].Cells.Length) is { } range ? [range] : []
        );

        if (skipped is [var first, ..])
        {
            notes.Add(
                $"Skipped {Wording.Count(skipped.Count, "column")} of lists or of a type that is not read, such as {Wording.Quote(first)}."
            );
        }

        return columns is [{ Cells.Length: > 0 }, ..]
            ? columns
            : throw new InvalidInputException(
                "the file has no rows, or only columns of lists or bytes. Save the series as a column of numbers."
            );
    }

    /// <summary>A column's cells, or null if it holds neither numbers, times nor text.</summary>
    private static string[]? Cells(ParquetReader reader, DataField field, Func<BigInteger, string>? spell)
    {
        string[] Numbers<T>()
            where T : struct, IFormattable =>
            Spell<T>(reader, field, number => number.ToString(null, CultureInfo.InvariantCulture));

        return Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Int64 when spell is not null => Spell<long>(reader, field, number => spell(number)),
            TypeCode.Int32 when spell is not null => Spell<int>(reader, field, number => spell(number)),
            TypeCode.Double => Numbers<double>(),
            TypeCode.Single => Numbers<float>(),
            TypeCode.Object when spell is not null => Spell<ReadOnlyMemory<byte>>(reader, field, bytes =>
                spell(new BigInteger(bytes.Span, isBigEndian: true))
            ),
            TypeCode.Int64 => Numbers<long>(),
            TypeCode.Int32 => Numbers<int>(),
            TypeCode.Int16 => Numbers<short>(),
            TypeCode.SByte => Numbers<sbyte>(),
            TypeCode.UInt64 => Numbers<ulong>(),
            TypeCode.UInt32 => Numbers<uint>(),
            TypeCode.UInt16 => Numbers<ushort>(),
            TypeCode.Byte => Numbers<byte>(),
            TypeCode.Boolean => Flags(reader, field),
            TypeCode.DateTime => Spell<DateTime>(reader, field, ParquetIntegers.Moment),
            _ when field.ClrType == typeof(ReadOnlyMemory<char>) => Spell<ReadOnlyMemory<char>>(reader, field, text =>
                text[..Math.Min(text.Length, LongestText)].ToString().Trim()
            ),
            _ => null,
        };
    }

    /// <summary>The library misreads flags in pages of version 2. They are no series, and must not bar one.</summary>
    private static string[]? Flags(ParquetReader reader, DataField field)
    {
        var hasRuns = reader.RowGroups.Any(group =>
            group.GetMetadata(field)?.MetaData?.Encodings.Contains(Parquet.Meta.Encoding.PLAIN) != true
        );
        return hasRuns ? null : Spell<bool>(reader, field, flag => flag ? "true" : "false");
    }

    /// <summary>Timestamps that all fall on midnight are dates.</summary>
    private static string[] WithoutMidnights(string[] cells)
    {
        const int DateLength = 10;
        static bool IsMidnight(string cell) =>
            cell.Length > DateLength && cell.AsSpan(DateLength).StartsWith("T00:00:00") && !cell.Contains('.');
        return Array.TrueForAll(cells, cell => cell.Length == 0 || IsMidnight(cell))
            ? Array.ConvertAll(cells, cell => cell[..Math.Min(cell.Length, DateLength)])
            : cells;
    }

    /// <summary>The text of each row's value, which is empty for a null.</summary>
    private static string[] Spell<T>(ParquetReader reader, DataField field, Func<T, string> spell)
        where T : struct
    {
        var cells = new string[reader.RowGroups.Sum(group => group.RowCount)];
        var row = 0;
        foreach (var group in reader.RowGroups.Where(group => group.RowCount > 0))
        {
            // Only the values that are present are stored, and a row's level tells whether it has one.
            var values = new T[group.RowCount];
            var levels = new int[group.RowCount];
            if (group.GetMetadata(field)?.MetaData?.NumValues != group.RowCount)
            {
                throw new InvalidDataException("its columns differ in length");
            }

            group.ReadRawAsync<T>(field, values, levels.AsMemory(), null).AsTask().GetAwaiter().GetResult();
            var next = 0;
            var previous = "";
            foreach (var level in levels)
            {
                if (level < field.MaxDefinitionLevel)
                {
                    cells[row++] = "";
                    continue;
                }

                // A run of one value takes a few bytes in the file, so its cells share their text.
                var repeats = next > 0 && EqualityComparer<T>.Default.Equals(values[next], values[next - 1]);
                previous = repeats ? previous : spell(values[next]);
                cells[row++] = previous;
                next++;
            }
        }

        return cells;
    }
}
