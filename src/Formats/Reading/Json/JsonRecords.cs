using System.Text.Json;

namespace SdeCluster.Formats.Reading.Json;

/// <summary>Makes columns of a list of objects or of short arrays, each of which is a row.</summary>
internal sealed class JsonRecords(string path, int count, Action<int> takeColumn)
{
    /// <summary>An array of up to this many values inside a record is so many columns. A longer one is a series.</summary>
    public const int LongestTuple = 8;

    private readonly OrderedDictionary<string, JsonColumn> columns = [];

    public List<JsonColumn> Read(IEnumerable<JsonElement> records)
    {
        foreach (var (row, record) in records.Index())
        {
            if (record.ValueKind == JsonValueKind.Array)
            {
                AddItems(record, key: "", leaf: null, row);
            }
            else
            {
                Add(record, key: "", leaf: null, row);
            }
        }

        return [.. columns.Values];
    }

    private void Add(JsonElement value, string key, string? leaf, int row)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            foreach (var property in value.EnumerateObject())
            {
                var name = property.Name;
                Add(property.Value, JsonColumn.Join(key, name), name, row);
            }
        }
        else if (value.ValueKind == JsonValueKind.Array)
        {
            if (value.GetArrayLength() <= LongestTuple)
            {
                AddItems(value, key, leaf, row);
            }
        }
        else if (key.Length > 0)
        {
            ColumnAt(key, leaf).Cells[row] = JsonColumn.Text(value);
        }
    }

    private void AddItems(JsonElement list, string key, string? leaf, int row)
    {
        foreach (var (i, item) in list.EnumerateArray().Index())
        {
            Add(item, $"{key}[{i + 1}]", leaf is null ? null : $"{leaf}[{i + 1}]", row);
        }
    }

    /// <summary>A key that a record lacks is a missing value there.</summary>
    private JsonColumn ColumnAt(string key, string? leaf)
    {
        if (!columns.TryGetValue(key, out var column))
        {
            takeColumn(count);
            column = new JsonColumn(JsonColumn.Join(path, key), leaf, new string[count]);
            Array.Fill(column.Cells, "");
            columns.Add(key, column);
        }

        return column;
    }
}
