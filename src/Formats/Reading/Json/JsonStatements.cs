using System.Runtime.InteropServices;
using System.Text.Json;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Json;

/// <summary>Collects the rates and missing codes that a document states, in the words of a text file's comments.</summary>
/// <param name="json">The document's text, to count its lines by.</param>
internal sealed class JsonStatements(ReadOnlyMemory<byte> json)
{
    private const int MostStatements = 100;

    private readonly List<(string Path, string Text, int Offset)> rates = [];
    private readonly List<(string Path, string Text, int Offset)> codes = [];

    /// <summary>Keeps a property of the object at a path, if its name says that it is a rate or a code.</summary>
    public void Consider(string path, JsonProperty property)
    {
        if (property.Value.ValueKind != JsonValueKind.Number)
        {
            return;
        }

        var number = property.Value.GetRawText();
        json.Span.Overlaps(JsonMarshal.GetRawUtf8Value(property.Value), out var offset);
        var name = property.Name.Replace("_", "", StringComparison.Ordinal).ToUpperInvariant();
        if (name is "FILLVALUE" or "MISSINGVALUE" or "NODATAVALUE" or "NODATA")
        {
            codes.Add((path, $"missing value = {number}", offset));
        }
        else if (StatedRate.OfSetting(property.Name, number) is { } rate)
        {
            rates.Add(
                (
                    path,
                    rate.Unit is null
                        ? $"time step = {number}"
                        : $"sample rate = {rate.Rate}{(rate.Unit == "second" ? "" : $" /{rate.Unit}")}",
                    offset
                )
            );
        }
    }

    /// <summary>What is stated of a table.</summary>
    public Statements Of(JsonTable table) =>
        new([
            .. Nearest(rates, table.Path)
                .Concat(Nearest(codes, table.Path))
                .Select(found => new Remark(json.Span[..found.Offset].Count((byte)'\n') + 1, found.Text)),
        ]);

    /// <summary>Those in the table's own object or the nearest around it; failing that, those that are not of another item of a list.</summary>
    private static IEnumerable<(string Path, string Text, int Offset)> Nearest(
        List<(string Path, string Text, int Offset)> found,
        string path
    )
    {
        var nearest = found
            .GroupBy(statement => TimeVariables.Nearness(statement.Path, path))
            .MaxBy(statements => statements.Key);
        bool Applies(string other) =>
            nearest!.Key >= 0 || path.StartsWith(other[..(other.LastIndexOf(']') + 1)], StringComparison.Ordinal);
        return nearest?.Where(statement => Applies(statement.Path)).Take(MostStatements) ?? [];
    }
}
