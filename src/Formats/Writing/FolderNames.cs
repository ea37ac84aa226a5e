namespace SdeCluster.Formats.Writing;

/// <summary>Makes safe folder names from users' text.</summary>
internal static class FolderNames
{
    /// <summary>Each series' folder, relative to the run's: none for a single series, else a distinct name. With no dot in it, none can be one of the run's files.</summary>
    public static IReadOnlyList<string> Of(IReadOnlyList<string?> names)
    {
        var used = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return names.Count == 1 ? [""] : [.. names.Select(name => Numbered(Safe(name)).First(used.Add))];
    }

    public static IEnumerable<string> Numbered(string name) =>
        Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? name : $"{name}-{n}");

    public static string Safe(string? name) =>
        string.Concat((name ?? "").Take(60).Select(c => char.IsLetterOrDigit(c) || c is '-' ? c : '_')).Trim('-', '_')
            is { Length: > 0 } safe
            ? safe
            : "series";
}
