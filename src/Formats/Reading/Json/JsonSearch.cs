using System.Text.Json;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Json;

/// <summary>Finds the tables in a JSON document, however deep they lie. The parser has bounded that depth.</summary>
internal sealed class JsonSearch(ReadOptions options, List<string> notes)
{
    /// <summary>A list of up to this many things may be a list of series, each to be searched.</summary>
    private const int MostBranches = 200;

    /// <summary>Rows of this many values, and more values than there are rows, are series.</summary>
    private const int ShortestWideRow = 40;

    private static readonly string[] HeaderKeys =
    [
        "columns",
        "column_names",
        "columnNames",
        "fields",
        "headers",
        "header",
    ];

    private readonly List<JsonTable> tables = [];

    /// <summary>Plain arrays, and objects keyed by time with their keys, that may belong with others of their length.</summary>
    private readonly List<(JsonColumn Column, string Parent, string[]? Keys)> loose = [];

    private int columns;
    private long cells;

    /// <summary>Each rate that the document states, the path of the object that does, and the number there.</summary>
    public List<(string Path, NamedRate Rate, JsonElement Number)> Rates { get; } = [];

    public List<JsonTable> Tables(JsonElement root)
    {
        Visit(root, path: "", leaf: null, parent: default, shortest: 2);
        foreach (
            var alike in loose.GroupBy(entry =>
                (entry.Column.Cells.Length, Keys: entry.Keys is null ? null : string.Join('\n', entry.Keys))
            )
        )
        {
            // Arrays of one length are one table, unless each object among them has times of its own.
            var apart = alike.Where(entry => IsTime(entry.Column.Leaf)).DistinctBy(entry => entry.Parent).Count() > 1;
            foreach (var together in alike.GroupBy(entry => apart ? entry.Parent : ""))
            {
                var (_, parent, keys) = together.First();
                var path = together.All(entry => entry.Parent == parent) ? parent : "";
                List<JsonColumn> index = keys is null ? [] : [Index(path, keys)];
                tables.Add(new JsonTable(path, [.. index, .. together.Select(entry => entry.Column)]));
            }
        }

        return tables.FindAll(table =>
            table.Columns.Exists(column => !IsTime(column.Leaf) && Cell.Mostly(column.Cells, Cell.IsNumber))
        );
    }

    private static bool IsTime(string? name) =>
        name is "t" or "index" or "timestamps" or "dates" || TimeNames.IsTime(name);

    private static bool IsKey(string name) =>
        name is [>= '0' and <= '9' or '-', ..] && (Cell.IsNumber(name) || IsoTime.LooksLikeTime(name));

    /// <summary>The keys of an object, or the index of a pandas frame, which either count the rows or are their times.</summary>
    private static JsonColumn Index(string path, string[] keys)
    {
        var name =
            keys[0] is "0" or "1" && Array.TrueForAll(keys, key => key.All(char.IsAsciiDigit)) ? "index" : "time";
        return new JsonColumn(JsonColumn.Join(path, name), name, keys);
    }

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

        // In a pandas frame with unnamed columns, the outer keys count the columns and the inner ones the rows.
        var holdsSeries = members.All(member =>
            (member.ValueKind == JsonValueKind.Array && member.GetArrayLength() > count)
            || (
                member.ValueKind == JsonValueKind.Object
                && member.GetPropertyCount() > count
                && IsKey(member.EnumerateObject().First().Name)
            )
        );
        if (isKeyed && !holdsSeries)
        {
            Take(count);
            string[] keys = [.. value.EnumerateObject().Select(property => property.Name)];
            if (members.All(JsonColumn.IsScalar))
            {
                AddLoose(members, count, path, leaf, keys);
            }
            else
            {
                tables.Add(
                    new JsonTable(path, [Index(path, keys), .. new JsonRecords(path, count, Take).Read(members)])
                );
            }

            return;
        }

        foreach (var property in value.EnumerateObject())
        {
            var name = property.Name;
            if (
                property.Value.ValueKind == JsonValueKind.Number
                && RateVariables.Of("", name, Cell.Number(property.Value.GetRawText())) is { } rate
            )
            {
                Rates.Add((path, rate, property.Value));
            }

            Visit(property.Value, JsonColumn.Join(path, name), name, value, shortest);
        }
    }

    private void VisitArray(JsonElement list, string path, string? leaf, JsonElement parent, int shortest)
    {
        var count = list.GetArrayLength();
        var items = list.EnumerateArray();
        if (items.All(JsonColumn.IsScalar))
        {
            if (count >= shortest && !HeaderKeys.Contains(leaf))
            {
                AddLoose(items, count, path, leaf, keys: null);
            }

            return;
        }

        if (count == 1)
        {
            Visit(list[0], path, leaf, parent, shortest);
            return;
        }

        var areRows = items.All(item =>
            item.ValueKind == JsonValueKind.Array && item.EnumerateArray().All(JsonColumn.IsScalar)
        );
        var names = areRows ? Header(parent, list[0].GetArrayLength()) : null;
        var areSeries =
            areRows
            && names is null
            && items.All(item => item.GetArrayLength() >= Math.Max(count + 1, ShortestWideRow));
        var areRecords = items.All(item => item.ValueKind is JsonValueKind.Object or JsonValueKind.Null);
        if (areSeries)
        {
            notes.Add($"Each of the {count} long arrays in a list was read as a column.");
        }
        else if (areRows)
        {
            AddRows(list, path, names, parent, shortest);
            return;
        }
        else if (areRecords && count >= shortest)
        {
            tables.Add(new JsonTable(path, new JsonRecords(path, count, Take).Read(items)));
        }

        if (count <= MostBranches || areSeries)
        {
            foreach (var (i, item) in items.Index())
            {
                Visit(
                    item,
                    $"{path}[{i + 1}]",
                    leaf is null ? null : $"{leaf}[{i + 1}]",
                    parent: default,
                    areRecords ? JsonRecords.LongestTuple + 1 : shortest
                );
            }
        }
    }

    private void AddRows(JsonElement list, string path, string[]? names, JsonElement parent, int shortest)
    {
        var hasHeader =
            names is null
            && list[0]
                .EnumerateArray()
                .All(cell => cell.ValueKind == JsonValueKind.String && !Cell.LooksLikeValue(JsonColumn.Text(cell)));
        names = hasHeader ? [.. list[0].EnumerateArray().Select(JsonColumn.Text)] : names;
        var count = list.GetArrayLength() - (hasHeader ? 1 : 0);
        if (count < shortest)
        {
            return;
        }

        var found = new JsonRecords(path, count, Take).Read(list.EnumerateArray().Skip(hasHeader ? 1 : 0));
        List<JsonColumn> named =
        [
            .. found.Select(
                (column, i) =>
                    names?.ElementAtOrDefault(i) is { } name
                        ? new JsonColumn(JsonColumn.Join(path, name), name, column.Cells)
                        : column
            ),
        ];

        // Times may stand beside the rows, as the index does in pandas' "split" layout.
        if (parent.ValueKind == JsonValueKind.Object)
        {
            foreach (var beside in parent.EnumerateObject().Where(property => IsTime(property.Name)))
            {
                if (
                    beside.Value is { ValueKind: JsonValueKind.Array } times
                    && times.GetArrayLength() == count
                    && times.EnumerateArray().All(JsonColumn.IsScalar)
                )
                {
                    Take(count);
                    string[] keys = [.. times.EnumerateArray().Select(JsonColumn.Text)];
                    named.Insert(
                        0,
                        beside.Name == "index"
                            ? Index(path, keys)
                            : new JsonColumn(JsonColumn.Join(path, beside.Name), beside.Name, keys)
                    );
                }
            }
        }

        tables.Add(new JsonTable(path, named));
    }

    /// <summary>The names that an object gives for the columns of the rows in it.</summary>
    private static string[]? Header(JsonElement parent, int width) =>
        parent.ValueKind != JsonValueKind.Object
            ? null
            : HeaderKeys
                .Select(key => parent.TryGetProperty(key, out var names) ? names : default)
                .Where(names => names.ValueKind == JsonValueKind.Array && names.GetArrayLength() == width)
                .Select(names =>
                    names
                        .EnumerateArray()
                        .Select(name =>
                            name.ValueKind == JsonValueKind.Object && name.TryGetProperty("name", out var inner)
                                ? $"{inner}"
                                : $"{name}"
                        )
                        .ToArray()
                )
                .FirstOrDefault();

    private void AddLoose(IEnumerable<JsonElement> values, int count, string path, string? leaf, string[]? keys)
    {
        Take(count);
        var parent =
            leaf is null || !path.EndsWith(leaf, StringComparison.Ordinal) ? "" : path[..^leaf.Length].TrimEnd('.');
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
