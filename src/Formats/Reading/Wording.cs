using System.Globalization;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading;

/// <summary>The phrases that messages share.</summary>
public static class Wording
{
    private const int LongestQuote = 60;
    private const int LongestList = 20;

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public static string Number(double value) => value.ToString("G7", CultureInfo.InvariantCulture);

    public static string Bytes(long bytes) =>
        bytes switch
        {
            < 1_000_000 => $"{Math.Ceiling(bytes / 1e3)} kB",
            < 1_000_000_000 => $"{bytes / 1e6:F1} MB",
            _ => $"{bytes / 1e9:F1} GB",
        };

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 90 => $"{Math.Ceiling(seconds)} s",
            < 90 * TimeUnits.Minute => $"{seconds / TimeUnits.Minute:F0} min",
            < 2 * TimeUnits.Day => $"{seconds / TimeUnits.Hour:F1} h",
            _ => $"{seconds / TimeUnits.Day:F1} days",
        };

    public static string Rate(double rate, string? unit) => $"{Number(rate)} per {unit ?? "unit of time"}";

    /// <summary>The first of some things to choose from, and how many more there are.</summary>
    internal static string Listed<T>(IReadOnlyCollection<T> items, Func<T, int, string> describe) =>
        string.Join(", ", items.Take(LongestList).Select(describe))
        + (items.Count > LongestList ? $" and {items.Count - LongestList} more" : "");

    /// <summary>Quotes text from a file, shortened and on one line.</summary>
    public static string Quote(string text)
    {
        var shown = string.Concat(text.Take(LongestQuote).Select(c => char.IsControl(c) ? ' ' : c));
        return text.Length > LongestQuote ? $"\"{shown}...\"" : $"\"{shown}\"";
    }
}
