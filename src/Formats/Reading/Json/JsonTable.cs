using System.Text.Json;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Json;

/// <summary>A column found in a JSON document.</summary>
/// <param name="Path">The keys that lead to it, joined by points.</param>
/// <param name="Leaf">The last of them, or null if it has no name.</param>
/// <param name="Cells">Its values, as a CSV file would have them.</param>
internal sealed record JsonColumn(string Path, string? Leaf, string[] Cells)
{
    public static string Join(string path, string key) => path.Length == 0 ? key : $"{path}.{key}";

    public static JsonColumn Named(string path, string name, string[] cells) => new(Join(path, name), name, cells);

    /// <summary>The keys of an object, or the index of a pandas frame, which either count the rows or are their times.</summary>
    public static JsonColumn Index(string path, string[] keys)
    {
        var counts = keys[0] is "0" or "1" && Array.TrueForAll(keys, key => key.All(char.IsAsciiDigit));
        return Named(path, counts ? "index" : "time", keys);
    }

    public static bool IsTime(string? name) => name is "t" or "index" or "dates" || TimeNames.IsTime(name);

    public static bool IsScalar(JsonElement value) =>
        value.ValueKind is not (JsonValueKind.Array or JsonValueKind.Object);

    public static string Text(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Null => "",
            JsonValueKind.String => value.GetString()!.Trim(),
            _ => value.GetRawText(),
        };
}

/// <summary>Columns of one length that belong together.</summary>
/// <param name="Path">Where they are in the document.</param>
/// <param name="Columns">At least one.</param>
internal sealed record JsonTable(string Path, List<JsonColumn> Columns)
{
    public int Length => Columns[0].Cells.Length;

    public bool HasTimes => Columns.Exists(column => JsonColumn.IsTime(column.Leaf));

    public bool HasData =>
        Columns.Exists(column => !JsonColumn.IsTime(column.Leaf) && Cell.Mostly(column.Cells, Cell.IsNumber));

    /// <summary>The columns by their own keys, or by their paths where that takes more to tell them apart.</summary>
    /// <param name="asked">The names in the user's options. A column that is asked for by its path is called so.</param>
    public List<NamedCells> Named(IReadOnlyList<string> asked)
    {
        var namesakes = Columns.ToLookup(column => column.Leaf, StringComparer.OrdinalIgnoreCase);
        string? NameOf(JsonColumn column)
        {
            if (column.Leaf is null || asked.Contains(column.Path, StringComparer.OrdinalIgnoreCase))
            {
                return column.Leaf is null ? null : column.Path;
            }

            return namesakes[column.Leaf].Count() == 1
                ? column.Leaf
                : column.Path[(Path.Length == 0 ? 0 : Path.Length + 1)..];
        }

        return Columns.ConvertAll(column => new NamedCells(NameOf(column), column.Cells));
    }

    public bool Has(string name) =>
        Columns.Exists(column =>
            name.Equals(column.Leaf, StringComparison.OrdinalIgnoreCase)
            || name.Equals(column.Path, StringComparison.OrdinalIgnoreCase)
        );
}
