using System.Globalization;
using System.Numerics;
using Parquet.Meta;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Binary.Columnar;

/// <summary>
/// Spells the integers that stand for times and decimals. The library would convert some itself, but not from the delta encoding
/// that DuckDB and Spark use in pages of version 2, nor decimals of over 28 digits.
/// </summary>
internal static class ParquetIntegers
{
    /// <summary>Makes plain integers or bytes of a column for the library, and returns how to spell them; or null if they are plain.</summary>
    /// <param name="column">Its description in the file.</param>
    /// <param name="noted">What <see cref="FrameMetadata.Types"/> has for it.</param>
    public static Func<BigInteger, string>? TakeOver(SchemaElement column, string noted)
    {
        var scale = column.LogicalType?.DECIMAL?.Scale
            ?? (column.ConvertedType == ConvertedType.DECIMAL ? column.Scale ?? 0 : null);
        Func<BigInteger, string>? spell =
            scale is not null ? number => $"{double.Parse($"{number}e{-scale}", CultureInfo.InvariantCulture)}"
            : column.Type is Parquet.Meta.Type.INT32 or Parquet.Meta.Type.INT64
            && (Stated(column, noted) ?? Noted(noted)) is { } time
                ? number => time((long)number)
            : null;

        // Half-precision numbers become bytes, since the library refuses any file that has some.
        if (spell is not null || column.LogicalType?.FLOAT16 is not null)
        {
            column.LogicalType = null;
            column.ConvertedType = null;
        }

        return spell;
    }

    public static string Moment(DateTime moment) => $"{moment:yyyy-MM-ddTHH:mm:ss.FFFFFFF}";

    /// <summary>Older files have only the converted type, and newer ones the logical type too.</summary>
    private static Func<long, string>? Stated(SchemaElement column, string zone)
    {
        var (logical, converted) = (column.LogicalType, column.ConvertedType);
        var unit = logical?.TIMESTAMP?.Unit ?? logical?.TIME?.Unit;
        var isMilliseconds =
            unit?.MILLIS is not null || converted is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIME_MILLIS;
        long Ticks(long count) =>
            unit?.NANOS is not null
                ? count / TimeSpan.NanosecondsPerTick
                : checked(count * (isMilliseconds ? TimeSpan.TicksPerMillisecond : TimeSpan.TicksPerMicrosecond));

        if (logical?.TIMESTAMP?.IsAdjustedToUTC == true && zone is not ("" or "UTC") && Zones.Shows(zone) is { } shown)
        {
            return count => $"{shown(DateTimeOffset.UnixEpoch.AddTicks(Ticks(count))):yyyy-MM-ddTHH:mm:ss.FFFFFFFzzz}";
        }

        var mark = logical?.TIMESTAMP?.IsAdjustedToUTC == true ? "Z" : "";
        return logical?.DATE is not null || converted == ConvertedType.DATE ? Noted("period[D]")
            : logical?.TIME is not null || converted is ConvertedType.TIME_MILLIS or ConvertedType.TIME_MICROS
                ? count => $"{new TimeOnly(Ticks(count)):HH:mm:ss.FFFFFFF}"
            : logical?.TIMESTAMP is not null
            || converted is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS
                ? count => Moment(DateTime.UnixEpoch.AddTicks(Ticks(count))) + mark
            : null;
    }

    /// <summary>A duration is given in seconds. A period of pandas counts its unit from 1970, and is given by its start.</summary>
    private static Func<long, string>? Noted(string type)
    {
        if (type.Split('[', '-', ']') is not [("timedelta64" or "period") and var kind, var tick, var end, ..])
        {
            return null;
        }

        tick = tick.TrimStart([.. "0123456789"]);
        var seconds = TimeUnits.Seconds(
            TimeUnits.OfOption(
                tick switch
                {
                    "T" => "min",
                    "L" => "ms",
                    "U" => "us",
                    "N" => "ns",
                    _ => tick,
                }
            )
        ) ?? 1;
        var (epoch, lastMonth) = (DateTime.UnixEpoch, DateSpelling.Month(end));
        return (kind, tick) switch
        {
            ("timedelta64", _) => count => count == long.MinValue ? "" : $"{count / Math.Round(1 / seconds)}",
            (_, "Y" or "A" or "Q" or "M") => count =>
                Moment(
                    epoch.AddMonths(
                        checked(
                            (int)count
                            * (
                                tick == "M" ? 1
                                : tick == "Q" ? 3
                                : 12
                            )
                        ) + (tick == "M" ? 0 : lastMonth - 12)
                    )
                ),
            (_, "W") => count =>
                Moment(
                    epoch.AddDays(
                        (7 * count) - 10 + ("SUNMONTUEWEDTHUFRISAT".IndexOf(end, StringComparison.Ordinal) / 3)
                    )
                ),
            (_, "B") => count => Moment(epoch.AddDays(count + (2 * Math.Floor((count + 3) / 5.0)))),
            _ => count => Moment(epoch.AddTicks((long)(count * (decimal)seconds * TimeSpan.TicksPerSecond))),
        };
    }
}
