using System.Text.Json;
using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Json;

/// <summary>Makes a table of a list of arrays, with the names and times that stand above or beside them.</summary>
/// <param name="list">The arrays, which hold no arrays or objects.</param>
/// <param name="path">Where the list is.</param>
/// <param name="parent">The object that holds the list, if one does.</param>
internal sealed class JsonRows(JsonElement list, string path, JsonElement parent)
{
    /// <summary>Arrays of this many values, and more values than there are arrays, are series and not rows.</summary>
    private const int ShortestWideRow = 40;

    private static readonly string[] HeaderKeys = "columns column_names columnNames fields headers header".Split(' ');

    public bool AreSeries =>
        NamesBeside() is null
        && list.EnumerateArray()
            .All(row => row.GetArrayLength() >= Math.Max(list.GetArrayLength() + 1, ShortestWideRow));

    private IEnumerable<JsonProperty> Siblings =>
        parent.ValueKind == JsonValueKind.Object ? parent.EnumerateObject() : [];

    public static bool IsHeaderKey(string? key) => HeaderKeys.Contains(key);

    /// <param name="takeColumn">Is told the length of each column before it is made.</param>
    public JsonTable Read(Action<int> takeColumn)
    {
        var names = NamesBeside();
        var hasHeader =
            names is null
            && list[0]
                .EnumerateArray()
                .All(cell => cell.ValueKind == JsonValueKind.String && !Cell.LooksLikeValue(JsonColumn.Text(cell)));
        if (hasHeader)
        {
            names = [.. list[0].EnumerateArray().Select(JsonColumn.Text)];
        }

        var skipped = hasHeader ? 1 : 0;
        var count = list.GetArrayLength() - skipped;
        var columns = JsonRecords.Read(list.EnumerateArray().Skip(skipped), count, path, takeColumn);
        for (var i = 0; i < Math.Min(columns.Count, names?.Length ?? 0); i++)
        {
            columns[i] = JsonColumn.Named(path, names![i], columns[i].Cells);
        }

        // Times may stand beside the rows, as the index does in pandas' "split" layout.
        foreach (
            var times in Siblings.Where(property => JsonColumn.IsTime(property.Name) && IsList(property.Value, count))
        )
        {
            takeColumn(count);
            string[] cells = [.. times.Value.EnumerateArray().Select(JsonColumn.Text)];
            columns.Insert(
                0,
                times.Name == "index" ? JsonColumn.Index(path, cells) : JsonColumn.Named(path, times.Name, cells)
            );
        }

        return new JsonTable(path, columns);
    }

    private static bool IsList(JsonElement value, int length) =>
        value.ValueKind == JsonValueKind.Array && value.GetArrayLength() == length;

    private static string NameIn(JsonElement entry) =>
        entry.ValueKind == JsonValueKind.Object && entry.TryGetProperty("name", out var name) ? $"{name}" : $"{entry}";

    private string[]? NamesBeside() =>
        Siblings
            .Where(property => IsHeaderKey(property.Name) && IsList(property.Value, list[0].GetArrayLength()))
            .Select(property => property.Value.EnumerateArray().Select(NameIn).ToArray())
            .FirstOrDefault();
}
