using System.Text.Json;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Json;

/// <summary>Reads a table out of JSON or JSON Lines.</summary>
internal static class JsonFile
{
    /// <summary>A table this many times as long as any other is the data, and the rest describe it.</summary>
    private const int ClearLead = 5;

    /// <param name="json">What <see cref="JsonText.Standardise"/> made of the file.</param>
    /// <param name="options">The user's options.</param>
    /// <param name="notes">Receives what the user should know.</param>
    public static (List<NamedCells> Columns, Statements Stated) Read(
        ReadOnlyMemory<byte> json,
        ReadOptions options,
        List<string> notes
    )
    {
        using var document = Parse(json);
        var statements = new JsonStatements(json);
        var tables = new JsonSearch(statements, options, notes).Tables(document.RootElement);
        var table = Choose(tables.FindAll(table => table.HasData), options, notes);
        if (!table.HasTimes && tables.Find(other => other.HasTimes && other.Path == table.Path) is { } misfit)
        {
            notes.Add(
                $"The {misfit.Length} times beside the {table.Length} values were not used, as their numbers differ."
            );
        }

        string?[] asked = [.. options.Column?.Split(',') ?? [], options.Group, .. options.Time];
        return (table.Named([.. asked.OfType<string>()]), statements.Of(table));
    }

    private static JsonDocument Parse(ReadOnlyMemory<byte> json)
    {
        try
        {
            return JsonDocument.Parse(
                json,
                new JsonDocumentOptions { AllowTrailingCommas = true, MaxDepth = 2 * Limits.DeepestNesting }
            );
        }
        catch (JsonException error)
        {
            var cause = error.Message.Split(" LineNumber:")[0].TrimEnd('.');
            throw new InvalidInputException(
                $"line {error.LineNumber + 1} is not valid JSON ({cause}). Mend it, or download the file again if it is cut short.",
                error
            );
        }
    }

    private static JsonTable Choose(List<JsonTable> tables, ReadOptions options, List<string> notes)
    {
        if (tables.Count == 0)
        {
            throw new InvalidInputException(
                "the JSON holds no list of numbers. Give an array of numbers, or of records that hold some."
            );
        }

        var fitting = tables;
        if (options.Sheet?.Trim() is { } sheet)
        {
            fitting =
            [
                .. tables.Where(
                    (table, i) => sheet == $"{i + 1}" || sheet.Equals(table.Path, StringComparison.OrdinalIgnoreCase)
                ),
            ];
        }
        else if (
            options.Column is { } column
            && tables.FindAll(table => table.Has(column.Trim()) || table.Has(column.Split(',')[0].Trim()))
                is [_, ..] holding
        )
        {
            fitting = holding;
        }

        var longest = fitting.MaxBy(table => table.Length);
        if (longest is null || fitting.Count(table => (long)ClearLead * table.Length > longest.Length) > 1)
        {
            var cause = longest is null
                ? $"there is no table {Wording.Quote(options.Sheet!)}"
                : "the JSON holds several tables";
            throw new InvalidInputException($"{cause}. Choose with {Setting.Sheet} from {List(tables)}.");
        }

        if (tables.Count > 1)
        {
            notes.Add(
                $"Read table {tables.IndexOf(longest) + 1} of those in the JSON. {Setting.Sheet} chooses from {List(tables)}."
            );
        }

        return longest;
    }

    private static string List(List<JsonTable> tables) =>
        Wording.Listed(tables, (table, i) =>
            $"{i + 1} ({Wording.Quote(table.Path.Length > 0 ? table.Path : table.Columns[^1].Path)}, {Wording.Count(table.Length, "row")})"
        );
}
