using System.IO.Compression;

namespace SdeCluster.EndToEnd.Tests.Upgrades;

/// <summary>What the released tool left in Fixtures, whose README says how.</summary>
internal static class Release
{
    private const string Folder = "tests/EndToEnd.Tests/Fixtures/0.1";

    public static TemporaryFolder Unpack(string fixture)
    {
        var folder = new TemporaryFolder();
        ZipFile.ExtractToDirectory(Repository.PathOf($"{Folder}/{fixture}.zip"), folder.Path);
        return folder;
    }

    /// <summary>Every line of the release's list must be among those found. Later versions may add lines.</summary>
    public static void AssertKept(string list, IEnumerable<string> found)
    {
        var lines = new SortedSet<string>(found, StringComparer.Ordinal);
        if (Environment.GetEnvironmentVariable("SDE_TEST_CAPTURE") is { Length: > 0 } captured)
        {
            File.WriteAllLines(Path.Combine(captured, list), lines);
        }

        var released = File.ReadAllLines(Repository.PathOf($"{Folder}/{list}"));
        var gone = released.Except(lines).ToList();
        Assert.NotEmpty(released);
        Assert.True(gone.Count == 0, $"Gone since the release:\n{string.Join('\n', gone)}");
    }
}
