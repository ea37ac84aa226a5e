namespace SdeCluster.Formats.Writing;

/// <summary>Writes commands that a user can paste into a shell of this machine.</summary>
internal static class Shell
{
    // PowerShell takes typographic quotation marks for plain ones.
    private const string ExpandedOnWindows = "$`%\"“”„";
    private const string SingleQuotes = "'‘’‚‛";

    public static string Quote(string word) =>
        OperatingSystem.IsWindows() ? QuoteForWindows(word) : QuoteForPosix(word);

    public static string Command(IEnumerable<string> arguments) =>
        string.Join(' ', arguments.Select(Quote).Prepend("sde"));

    public static string QuoteForPosix(string word) =>
        IsPlain(word, "_-+.,:/=@") ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>
    /// Double quotes serve cmd.exe and PowerShell alike. No quoting serves both for a word that either would expand
    /// within them, and such a word is written for PowerShell.
    /// </summary>
    public static string QuoteForWindows(string word)
    {
        if (IsPlain(word, @"_-+.:/=\"))
        {
            return word;
        }

        if (word.Any(ExpandedOnWindows.Contains))
        {
            return $"'{string.Concat(word.Select(c => SingleQuotes.Contains(c) ? $"{c}{c}" : $"{c}"))}'";
        }

        // A backslash before the closing quote would escape it.
        var backslashes = word[word.TrimEnd('\\').Length..];
        return $"\"{word}{backslashes}\"";
    }

    private static bool IsPlain(string word, string signs) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || signs.Contains(c));
}
