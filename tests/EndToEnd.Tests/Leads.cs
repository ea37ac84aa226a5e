using SdeCluster.Inference.Numerics;

namespace SdeCluster.EndToEnd.Tests;

/// <summary>A table of daily series, of which every third grows louder after its 120th day.</summary>
internal static class Leads
{
    public const string Hostile = "<img src=x onerror=alert(1)></script>&amp;%{x}";

    public static readonly string[] Quick =
    [
        "--column",
        "all",
        "--preset",
        "paper",
        "--bases",
        "8",
        "--chains",
        "2",
        "--iterations",
        "300",
    ];

    /// <summary>The first has a name that a spreadsheet would run, and the second one that a page would.</summary>
    public static string Write(string path, int count, Func<int, int, bool> isMissing = null)
    {
        var random = new RandomStream(1);
        string[] names = ["=1+1", Hostile, .. Enumerable.Range(3, count - 2).Select(s => $"lead{s}")];
        string Value(int s, int t) =>
            isMissing?.Invoke(s, t) == true
                ? ""
                : $"{Math.Sin((0.5 + (0.1 * (s % 20))) * t) + (random.Normal() * (s % 3 == 0 && t >= 120 ? 5 : 1)):F4}";

        var rows = Enumerable
            .Range(0, 300)
            .Select(t =>
                $"{new DateOnly(2020, 1, 1).AddDays(t):O},{string.Join(',', names.Select((_, s) => Value(s, t)))}"
            );
        File.WriteAllLines(path, rows.Prepend($"date,{string.Join(',', names.Select(name => $"\"{name}\""))}"));
        return path;
    }
}
