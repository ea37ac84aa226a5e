using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Writing;

/// <summary>Makes safe folder names from users' text.</summary>
internal static partial class FolderNames
{
    private const int LongestName = 60;

    /// <summary>Each series' folder, relative to the run's: none for a single series, else a distinct name. With no dot in it, none can be one of the run's files.</summary>
    /// <param name="names">Of the series.</param>
    /// <param name="forAnySystem">The folders may be unpacked on Windows, though they are not made there.</param>
    public static IReadOnlyList<string> Of(IReadOnlyList<string?> names, bool forAnySystem = false)
    {
        var used = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return names.Count == 1 ? [""] : [.. names.Select(name => Numbered(Safe(name, forAnySystem)).First(used.Add))];
    }

    public static IEnumerable<string> Numbered(string name) =>
        Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? name : $"{name}-{n}");

    public static string Safe(string? name, bool forAnySystem = false)
    {
        var letters = (name ?? "").Take(LongestName).Select(c => char.IsLetterOrDigit(c) || c is '-' ? c : '_');
        var safe = string.Concat(letters).Trim('-', '_');
        if (safe == "")
        {
            return "series";
        }

        // Elsewhere such a name is harmless, and scripts may rely on it.
        var heedsWindows = forAnySystem || OperatingSystem.IsWindows();
        return heedsWindows && WindowsDevice().IsMatch(safe) ? $"{safe}_" : safe;
    }

    [GeneratedRegex(@"\A(con|prn|aux|nul|com[0-9]|lpt[0-9])\z", RegexOptions.IgnoreCase)]
    private static partial Regex WindowsDevice();
}
