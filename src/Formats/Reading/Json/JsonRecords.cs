using System.Text.Json;

namespace SdeCluster.Formats.Reading.Json;

/// <summary>Makes columns of a list of objects or of short arrays, each of which is a row.</summary>
internal static class JsonRecords
{
    /// <summary>An array of up to this many values inside a record is so many columns. A longer one is a series.</summary>
    public const int LongestTuple = 8;

    private delegate void FieldVisitor(string key, string? leaf, JsonElement value);

    /// <param name="records">The rows.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="path">Where they are in the document.</param>
    /// <param name="takeColumn">Is told the length of each column before any is made.</param>
    public static List<JsonColumn> Read(
        IEnumerable<JsonElement> records,
        int count,
        string path,
        Action<int> takeColumn
    )
    {
        var leaves = new OrderedDictionary<string, string?>();
        Walk(records, (key, leaf, _) =>
        {
            if (leaves.TryAdd(key, leaf))
            {
                takeColumn(count);
            }
        });

        // A key that a record lacks is a missing value there.
        List<JsonColumn> columns =
        [
            .. leaves.Select(field => new JsonColumn(
                JsonColumn.Join(path, field.Key),
                field.Value,
                [.. Enumerable.Repeat("", count)]
            )),
        ];
        foreach (var (row, record) in records.Index())
        {
            Walk([record], (key, _, value) => columns[leaves.IndexOf(key)].Cells[row] = JsonColumn.Text(value));
        }

        return columns;
    }

    private static void Walk(IEnumerable<JsonElement> records, FieldVisitor visit)
    {
        foreach (var record in records)
        {
            Walk(record, key: "", leaf: null, visit);
        }
    }

    private static void Walk(JsonElement value, string key, string? leaf, FieldVisitor visit)
    {
        var isRecord = key.Length == 0;
        if (value.ValueKind == JsonValueKind.Object)
        {
            foreach (var property in value.EnumerateObject())
            {
                var name = property.Name;
                Walk(property.Value, JsonColumn.Join(key, name), name, visit);
            }
        }
        else if (value.ValueKind == JsonValueKind.Array && (isRecord || value.GetArrayLength() <= LongestTuple))
        {
            foreach (var (i, item) in value.EnumerateArray().Index())
            {
                var index = $"[{i + 1}]";
                Walk(item, key + index, leaf is null ? null : leaf + index, visit);
            }
        }
        else if (value.ValueKind != JsonValueKind.Array && !isRecord)
        {
            visit(key, leaf, value);
        }
    }
}
