using System.Text.Json;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Json;

/// <summary>Finds the tables in a JSON document, however deep they lie. The parser has bounded that depth.</summary>
internal sealed class JsonSearch(JsonStatements statements, ReadOptions options, List<string> notes)
{
    /// <summary>A list of up to this many things may be a list of series, each to be searched.</summary>
    private const int MostBranches = 200;

    private readonly List<JsonTable> tables = [];

    /// <summary>Plain arrays, and objects keyed by time with their keys, that may belong with others of their length.</summary>
    private readonly List<(JsonColumn Column, string Parent, string[]? Keys)> loose = [];

    private int columns;
    private long cells;

    /// <summary>The tables, with any that hold only times or text.</summary>
    public List<JsonTable> Tables(JsonElement root)
    {
        Visit(root, path: "", leaf: null, parent: default, shortest: 2);
        foreach (var alike in loose.GroupBy(entry => (entry.Column.Cells.Length, string.Join('\n', entry.Keys ?? []))))
        {
            // Arrays of one length are one table, unless each object among them has times of its own.
            var timed = alike.Where(entry => JsonColumn.IsTime(entry.Column.Leaf)).DistinctBy(entry => entry.Parent);
            var areApart = timed.Count() > 1;
            foreach (var together in alike.GroupBy(entry => areApart ? entry.Parent : ""))
            {
                var (_, parent, keys) = together.First();
                var path = together.All(entry => entry.Parent == parent) ? parent : "";
                List<JsonColumn> index = keys is null ? [] : [JsonColumn.Index(path, keys)];
                tables.Add(new JsonTable(path, [.. index, .. together.Select(entry => entry.Column)]));
            }
        }

        return tables.FindAll(table => table.Columns.Count > 0);
    }

    private static bool IsKey(string name) =>
        name is [>= '0' and <= '9' or '-', ..] && (Cell.IsNumber(name) || IsoTime.LooksLikeTime(name));

    /// <summary>In a pandas frame with unnamed columns, the outer keys count the columns and the inner ones the rows.</summary>
    private static bool IsSeriesLongerThan(JsonElement member, int count) =>
        member.ValueKind switch
        {
            JsonValueKind.Array => member.GetArrayLength() > count,
            JsonValueKind.Object => member.GetPropertyCount() > count && IsKey(member.EnumerateObject().First().Name),
            _ => false,
        };

    /// <summary>Searches a value for tables of at least some length. Its leaf is the last key of its path.</summary>
    private void Visit(JsonElement value, string path, string? leaf, JsonElement parent, int shortest)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            VisitObject(value, path, leaf, shortest);
        }
        else if (value.ValueKind == JsonValueKind.Array)
        {
            VisitArray(value, path, leaf, parent, shortest);
        }
    }

    private void VisitObject(JsonElement value, string path, string? leaf, int shortest)
    {
        var count = value.GetPropertyCount();
        var members = value.EnumerateObject().Select(property => property.Value);
        var isKeyed = count >= shortest && value.EnumerateObject().All(property => IsKey(property.Name));
        if (!isKeyed || members.All(member => IsSeriesLongerThan(member, count)))
        {
            foreach (var property in value.EnumerateObject())
            {
                statements.Consider(path, property);
                Visit(property.Value, JsonColumn.Join(path, property.Name), property.Name, value, shortest);
            }

            return;
        }

        Take(count);
        string[] keys = [.. value.EnumerateObject().Select(property => property.Name)];
        if (members.All(JsonColumn.IsScalar))
        {
            AddLoose(members, count, path, leaf, keys);
        }
        else
        {
            var fields = JsonRecords.Read(members, count, path, Take);
            tables.Add(new JsonTable(path, [JsonColumn.Index(path, keys), .. fields]));
        }
    }

    private void VisitArray(JsonElement list, string path, string? leaf, JsonElement parent, int shortest)
    {
        var count = list.GetArrayLength();
        var items = list.EnumerateArray();
        if (items.All(JsonColumn.IsScalar))
        {
            if (count >= shortest && !JsonRows.IsHeaderKey(leaf))
            {
                AddLoose(items, count, path, leaf, keys: null);
            }
        }
        else if (count == 1)
        {
            Visit(list[0], path, leaf, parent, shortest);
        }
        else if (
            items.All(item => item.ValueKind == JsonValueKind.Array && item.EnumerateArray().All(JsonColumn.IsScalar))
        )
        {
            var rows = new JsonRows(list, path, parent);
            if (rows.AreSeries)
            {
                notes.Add($"Each of the {count} long arrays in a list was read as a column.");
                VisitItems(list, path, leaf, shortest);
            }
            else if (count >= shortest)
            {
                tables.Add(rows.Read(Take));
            }
        }
        else
        {
            var areRecords = items.All(item => item.ValueKind is JsonValueKind.Object or JsonValueKind.Null);
            if (areRecords && count >= shortest)
            {
                tables.Add(new JsonTable(path, JsonRecords.Read(items, count, path, Take)));
            }

            if (count <= MostBranches)
            {
                VisitItems(list, path, leaf, areRecords ? JsonRecords.LongestTuple + 1 : shortest);
            }
        }
    }

    private void VisitItems(JsonElement list, string path, string? leaf, int shortest)
    {
        foreach (var (i, item) in list.EnumerateArray().Index())
        {
            var index = $"[{i + 1}]";
            Visit(item, path + index, leaf is null ? null : leaf + index, parent: default, shortest);
        }
    }

    private void AddLoose(IEnumerable<JsonElement> values, int count, string path, string? leaf, string[]? keys)
    {
        Take(count);
        var parent = leaf is null ? "" : path[..^leaf.Length].TrimEnd('.');
        loose.Add((new JsonColumn(path, leaf, [.. values.Select(JsonColumn.Text)]), parent, keys));
    }

    /// <summary>Counts a column against the limits before it is made. Sparse records fill far more cells than they hold.</summary>
    private void Take(int length)
    {
        cells += length;
        Limits.CheckTable(length, cells, options);
        Limits.CheckStructure(++columns, depth: 0);
    }
}
