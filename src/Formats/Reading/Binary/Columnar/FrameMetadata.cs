using System.Text;
using System.Text.Json.Nodes;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Binary.Columnar;

/// <summary>What pandas and Arrow note in a Parquet file, and Parquet's own types cannot say.</summary>
internal sealed class FrameMetadata
{
    private readonly JsonArray indexes;

    public FrameMetadata(IReadOnlyDictionary<string, string> metadata)
    {
        var pandas = JsonNode.Parse(metadata.GetValueOrDefault("pandas", "{}"))!;
        indexes = pandas["index_columns"]?.AsArray() ?? [];
        foreach (var column in pandas["columns"]?.AsArray() ?? [])
        {
            Types[$"{column!["field_name"]}"] = $"{column["metadata"]?["timezone"] ?? column["numpy_type"]}";
        }

        if (metadata.TryGetValue("ARROW:schema", out var schema))
        {
            AddArrow(Convert.FromBase64String(schema));
        }
    }

    /// <summary>By column: its type as pandas names it, such as timedelta64[ms] or period[D]; or the zone of its timestamps.</summary>
    public Dictionary<string, string> Types { get; } = [];

    public bool IsIndex(string column) => indexes.Any(index => $"{index}" == column);

    /// <summary>An index that steps evenly has no column. It is left out if it only numbers the rows, or no longer fits them.</summary>
    public NamedCells? RangeIndex(int rows)
    {
        if (indexes is not [JsonObject range] || (range["name"] is null && (long)range["step"]! == 1))
        {
            return null;
        }

        var (name, start, step) = ($"{range["name"] ?? "index"}", (long)range["start"]!, (long)range["step"]!);
        var perSecond = Math.Round(1 / TimeUnits.Seconds(TimeNames.Unit(name)) ?? 1);
        return Math.Ceiling(((long)range["stop"]! - start) / (double)step) != rows ? null
            : perSecond > 1
                ? new("time", [.. Enumerable.Range(0, rows).Select(row => $"{(start + (row * step)) / perSecond}")])
                {
                    Unit = "s",
                }
            : new(name, [.. Enumerable.Range(0, rows).Select(row => $"{start + (row * step)}")]);
    }

    // A FlatBuffers message, whose tables and the places of their fields are those of Arrow's Message.fbs and Schema.fbs.
    private void AddArrow(byte[] bytes)
    {
        int Follow(int at) => at + BitConverter.ToInt32(bytes, at);
        int? Field(int table, int place) =>
            table - BitConverter.ToInt32(bytes, table) is var list
            && 4 + (2 * place) < BitConverter.ToUInt16(bytes, list)
            && BitConverter.ToUInt16(bytes, list + 4 + (2 * place)) is > 0 and var offset
                ? table + offset
                : null;
        string Text(int? at) =>
            at is null
                ? ""
                : Encoding.UTF8.GetString(bytes, Follow(at.Value) + 4, BitConverter.ToInt32(bytes, Follow(at.Value)));

        const byte Timestamp = 10;
        const byte Duration = 18;
        string[] ticks = ["s", "ms", "us", "ns"];
        var fields = Follow(Field(Follow(Field(Follow(bytes[0] == 0xFF ? 8 : 4), 2)!.Value), 1)!.Value);
        foreach (
            var field in Enumerable.Range(1, BitConverter.ToInt32(bytes, fields)).Select(i => Follow(fields + (4 * i)))
        )
        {
            if (
                Field(field, 2) is { } kind
                && bytes[kind] is Timestamp or Duration
                && Follow(Field(field, 3)!.Value) is var type
            )
            {
                Types[Text(Field(field, 0))] =
                    bytes[kind] == Timestamp
                        ? Text(Field(type, 1))
                        : $"timedelta64[{ticks[Field(type, 0) is { } unit ? bytes[unit] : 1]}]";
            }
        }
    }
}
