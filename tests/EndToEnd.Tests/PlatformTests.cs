using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace SdeCluster.EndToEnd.Tests;

/// <summary>What the tool brings with it, and machines on which some of that does not serve.</summary>
public sealed class PlatformTests : IDisposable
{
    private static readonly string[] s_run =
    [
        "run",
        Repository.Reference("short-61.txt"),
        "--preset",
        "paper",
        "--bases",
        "5",
        "--iterations",
        "200",
    ];

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_notices_name_every_bundled_package()
    {
        var notices = File.ReadAllText(Repository.PathOf("THIRD-PARTY-NOTICES.md"));
        var libraries = JsonNode
            .Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "sde.deps.json")))["libraries"]
            .AsObject();

        var packages = libraries.Where(library => (string)library.Value["type"] == "package").ToList();
        Assert.NotEmpty(packages);
        Assert.All(packages, package => Assert.Contains($"`{package.Key.Split('/')[0]}`", notices));
    }

    /// <summary>The copy asks for a glibc that no machine has, as the bundled one does on RHEL 8.</summary>
    [SkippableFact]
    public void The_systems_SQLite_serves_where_the_bundled_one_does_not_load()
    {
        Skip.IfNot(
            OperatingSystem.IsLinux() && NativeLibrary.TryLoad("libsqlite3.so.0", out _),
            "Needs Linux with libsqlite3."
        );
        foreach (
            var file in Directory
                .GetFiles(AppContext.BaseDirectory)
                .Where(file => Path.GetExtension(file) is ".dll" or ".json")
        )
        {
            File.Copy(file, _folder[Path.GetFileName(file)]);
        }

        var bundled = $"runtimes/linux-{RuntimeInformation.OSArchitecture}/native/libe_sqlite3.so".ToLowerInvariant();
        var bytes = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, bundled));
        "GLIBC_9.99"u8.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("GLIBC_2.34"u8)));
        Directory.CreateDirectory(Path.GetDirectoryName(_folder[bundled]));
        File.WriteAllBytes(_folder[bundled], bytes);
        Assert.False(NativeLibrary.TryLoad(_folder[bundled], out _));

        Assert.Contains("Segment 1", Child.Run([Child.Dotnet, _folder["sde.dll"], .. s_run, "--out", _folder["run"]]));
    }

    [Fact]
    public void A_folder_that_hosts_may_share_has_no_write_ahead_log_and_gives_the_same_result()
    {
        // The byte at 18 of the file is 2 with a write-ahead log, and 1 with a rollback journal.
        int JournalOf(string run) => File.ReadAllBytes(_folder[$"{run}/sde.db"])[18];
        void OnShare(params string[] arguments) =>
            new Child([.. Child.Tool, .. arguments], null, ("SDE_SHARED_FOLDERS", "1")).Succeeds().Dispose();

        Child.RunSde([.. s_run, "--out", _folder["moved"]]);
        OnShare([.. s_run, "--out", _folder["shared"]]);
        Assert.Equal(File.ReadAllBytes(_folder["moved/result.json"]), File.ReadAllBytes(_folder["shared/result.json"]));
        OnShare("resume", _folder["moved"], "--iterations", "400");

        Assert.Equal((1, 1), (JournalOf("shared"), JournalOf("moved")));
    }
}
