using System.Text.Json;
using System.Text.RegularExpressions;

namespace SdeCluster.Coordinator.Api;

/// <summary>Says what is wrong with a body, without the names of types that the serializer's own messages have.</summary>
internal static partial class JsonMistakes
{
    private const string Reference = "/openapi/v1.json lists each field's type and choices.";

    public static string Describe(JsonException error)
    {
        if (error.Path is null)
        {
            return $"The body cannot be read: it stops being JSON at line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}. Write a missing value as null, not as NaN.";
        }

        var trouble = "the value there is not one that the field takes";
        if (error.Message.Contains("could not be mapped", StringComparison.Ordinal))
        {
            trouble = "there is no such field";
        }
        else if (MissingFields().Match(error.Message) is { Success: true } missing)
        {
            trouble = $"it lacks {missing.Groups["fields"].Value}";
        }
        else if (error.Message.Contains("null values", StringComparison.Ordinal))
        {
            trouble = "that field cannot be null";
        }

        return $"The body cannot be read at {error.Path}: {trouble}. {Reference}";
    }

    [GeneratedRegex("missing required properties[^:]*: (?<fields>[^.]+)")]
    private static partial Regex MissingFields();
}
