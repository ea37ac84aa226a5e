using System.Globalization;
using Parquet.Meta;

namespace SdeCluster.Formats.Reading.Binary.Columnar;

/// <summary>
/// Spells the integers that stand for dates, clocks and decimals. The library would convert them itself, but not from
/// the delta encoding that DuckDB and Spark use for them in pages of version 2.
/// </summary>
internal static class ParquetIntegers
{
    private const int MostDecimals = 18;

    /// <summary>Makes plain integers of a column for the library, and returns how to spell them; or null if they are plain.</summary>
    public static Func<long, string>? TakeOver(SchemaElement column)
    {
        var spell = column.Type is Parquet.Meta.Type.INT32 or Parquet.Meta.Type.INT64 ? Spelling(column) : null;

        // Half-precision numbers become bytes, since the library refuses any file that has some.
        if (spell is not null || column.LogicalType?.FLOAT16 is not null)
        {
            column.LogicalType = null;
            column.ConvertedType = null;
        }

        return spell;
    }

    public static string Moment(DateTime moment) =>
        moment.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    /// <summary>Older files have only the converted type, and newer ones the logical type too.</summary>
    private static Func<long, string>? Spelling(SchemaElement column)
    {
        var logical = column.LogicalType;
        var converted = column.ConvertedType;
        if (logical?.DATE is not null || converted == ConvertedType.DATE)
        {
            return days => Moment(DateTime.UnixEpoch.AddDays(days));
        }

        if (logical?.DECIMAL is not null || converted == ConvertedType.DECIMAL)
        {
            var divisor = (decimal)Math.Pow(10, Math.Min(logical?.DECIMAL?.Scale ?? column.Scale ?? 0, MostDecimals));
            return number => (number / divisor).ToString(CultureInfo.InvariantCulture);
        }

        var unit = logical?.TIMESTAMP?.Unit ?? logical?.TIME?.Unit;
        var isMilliseconds =
            unit?.MILLIS is not null || converted is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIME_MILLIS;
        long Ticks(long count) =>
            unit?.NANOS is not null
                ? count / TimeSpan.NanosecondsPerTick
                : checked(count * (isMilliseconds ? TimeSpan.TicksPerMillisecond : TimeSpan.TicksPerMicrosecond));
        if (logical?.TIME is not null || converted is ConvertedType.TIME_MILLIS or ConvertedType.TIME_MICROS)
        {
            return count => new TimeOnly(Ticks(count)).ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);
        }

        if (
            logical?.TIMESTAMP is not null
            || converted is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS
        )
        {
            var zone = logical?.TIMESTAMP?.IsAdjustedToUTC == true ? "Z" : "";
            return count => Moment(DateTime.UnixEpoch.AddTicks(Ticks(count))) + zone;
        }

        return null;
    }
}
