using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;
using Tomlyn.Model;

namespace SdeCluster.Formats.Studies;

/// <summary>One table of a study file. A key that it does not know, or a value of the wrong kind, is refused by name.</summary>
internal sealed class TomlSection
{
    private readonly TomlTable _table;
    private readonly string _place;

    public TomlSection(TomlTable table, string place, params string[] keys)
    {
        (_table, _place) = (table, place);
        if (table.Keys.FirstOrDefault(key => !keys.Contains(key)) is { } unknown)
        {
            throw new InvalidInputException(
                $"Unknown key '{unknown}' {place}.{Names.Suggest(unknown, keys)} The keys there are {string.Join(", ", keys)}."
            );
        }
    }

    public bool Has(string key) => _table.ContainsKey(key);

    public string? Text(string key) => Has(key) ? TextOf(key, _table[key]) : null;

    public bool? Flag(string key) => Has(key) ? _table[key] as bool? ?? throw Wrong(key, "true or false") : null;

    public long? Long(string key) => Has(key) ? _table[key] as long? ?? throw Wrong(key, "a whole number") : null;

    public int? Whole(string key) => Has(key) ? WholeOf(key, _table[key]) : null;

    public double? Number(string key) => Has(key) ? NumberOf(key, _table[key]) : null;

    public string[]? Texts(string key) => List(key, TextOf);

    public int[]? Wholes(string key) => List(key, WholeOf);

    public double[]? Numbers(string key) => List(key, NumberOf);

    public bool IsText(string key) => Has(key) && _table[key] is string;

    public TomlSection Section(string key, params string[] keys) =>
        new(Has(key) ? _table[key] as TomlTable ?? throw Wrong(key, "a table") : [], $"in [{key}]", keys);

    public TomlSection[] Sections(string key, params string[] keys) =>
        [
            .. (List(key, (_, value) => value as TomlTable ?? throw Wrong(key, "a list of tables")) ?? []).Select(
                (table, i) => new TomlSection(table, $"in {key} {i + 1}", keys)
            ),
        ];

    public InvalidInputException Wrong(string key, string kind) => new($"'{key}' {_place} must be {kind}.");

    // A single value stands for a list of one.
    private T[]? List<T>(string key, Func<string, object?, T> convert) =>
        !Has(key) ? null
        : _table[key] is TomlArray or TomlTableArray
            ? [.. ((System.Collections.IEnumerable)_table[key]).Cast<object>().Select(value => convert(key, value))]
        : [convert(key, _table[key])];

    private string TextOf(string key, object? value) => value as string ?? throw Wrong(key, "text in quotes");

    private int WholeOf(string key, object? value) =>
        value is long whole and >= int.MinValue and <= int.MaxValue ? (int)whole : throw Wrong(key, "a whole number");

    private double NumberOf(string key, object? value) =>
        value switch
        {
            long whole => whole,
            double number => number,
            _ => throw Wrong(key, "a number"),
        };
}
