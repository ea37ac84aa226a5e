using System.Globalization;

namespace SdeCluster.Tests;

/// <summary>Finds the repository's files from a test's output folder.</summary>
internal static class Repository
{
    public static string Root { get; } = Find(new(AppContext.BaseDirectory));

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    public static string Reference(string name) => PathOf($"tests/Reference/{name}");

    public static double[] ReferenceSeries(string name) =>
        [.. File.ReadLines(Reference($"{name}.txt")).Select(line => double.Parse(line, CultureInfo.InvariantCulture))];

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "SdeCluster.sln")) ? folder.FullName : Find(folder.Parent);
}
