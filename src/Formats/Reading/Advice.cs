namespace SdeCluster.Formats.Reading;

/// <summary>Writes advice so that it can be pasted into a shell.</summary>
internal static class Advice
{
    /// <summary>A text as one argument. Single quotes keep a shell from reading the $ of a price or the ! of an error.</summary>
    public static string Argument(string text) =>
        text.Length > 0 && text.All(c => char.IsLetterOrDigit(c) || "-+.,_=:/%".Contains(c)) ? text
        : text.Contains('\'') || text.Length > 60 || text.Any(char.IsControl) ? Wording.Quote(text)
        : $"'{text}'";
}
