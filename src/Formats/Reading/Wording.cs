using System.Globalization;

namespace SdeCluster.Formats.Reading;

/// <summary>The phrases that the reader's messages share.</summary>
public static class Wording
{
    private const int LongestQuote = 60;

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public static string Number(double value) => value.ToString("G7", CultureInfo.InvariantCulture);

    public static string Rate(double rate, string? unit) => $"{Number(rate)} per {unit ?? "unit of time"}";

    /// <summary>Quotes text from a file, shortened and on one line.</summary>
    public static string Quote(string text)
    {
        var shown = string.Concat(text.Take(LongestQuote).Select(c => char.IsControl(c) ? ' ' : c));
        return text.Length > LongestQuote ? $"\"{shown}...\"" : $"\"{shown}\"";
    }
}
