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
}
