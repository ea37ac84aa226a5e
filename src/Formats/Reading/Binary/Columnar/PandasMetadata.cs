using System.Text.Json;

namespace SdeCluster.Formats.Reading.Binary.Columnar;

/// <summary>What pandas notes in a Parquet file, and Parquet's own types cannot say.</summary>
/// <param name="Index">The columns that were the frame's index, which are stored last.</param>
/// <param name="DurationTicks">The ticks in a second, for each column of integers that are durations.</param>
internal sealed record PandasMetadata(HashSet<string> Index, Dictionary<string, double> DurationTicks)
{
    public static PandasMetadata Parse(string? json)
    {
        var metadata = new PandasMetadata([], []);
        if (json is null)
        {
            return metadata;
        }

        using var document = JsonDocument.Parse(json);
        IEnumerable<JsonElement> Listed(string name) =>
            document.RootElement.TryGetProperty(name, out var list) ? list.EnumerateArray() : [];

        // An index that only counts is described by an object, and has no column.
        metadata.Index.UnionWith(
            Listed("index_columns").Where(entry => entry.ValueKind == JsonValueKind.String).Select(entry => $"{entry}")
        );
        foreach (var column in Listed("columns"))
        {
            var ticks = (column.TryGetProperty("numpy_type", out var type) ? $"{type}" : "") switch
            {
                "timedelta64[s]" => 1,
                "timedelta64[ms]" => 1e3,
                "timedelta64[us]" => 1e6,
                "timedelta64[ns]" => 1e9,
                _ => 0,
            };
            if (ticks > 0 && column.TryGetProperty("field_name", out var name))
            {
                metadata.DurationTicks[$"{name}"] = ticks;
            }
        }

        return metadata;
    }
}
