using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace SdeCluster.Storage.Databases;

/// <summary>The bundled SQLite needs glibc 2.34. Where it does not load, as on RHEL 8, the system's own takes its place.</summary>
internal static class SqliteLibrary
{
    private const string Bundled = "e_sqlite3";

    // The first with ON CONFLICT.
    private static readonly Version s_oldest = new(3, 24);
    private static readonly string[] s_systemNames = ["libsqlite3.so.0", "libsqlite3.dylib", "winsqlite3.dll"];
    private static readonly Lazy<bool> s_loaded = new(Choose);

    /// <exception cref="PlatformNotSupportedException">No SQLite that will do is on this machine.</exception>
    public static void Load() => _ = s_loaded.Value;

    private static bool Choose()
    {
        var provider = typeof(SQLite3Provider_e_sqlite3).Assembly;
        if (NativeLibrary.TryLoad(Bundled, provider, searchPath: null, out _))
        {
            return true;
        }

        var system = s_systemNames.Select(TryLoad).FirstOrDefault(handle => handle != 0);
        if (system == 0)
        {
            throw Unusable("the system has none");
        }

        IntPtr Resolve(string name, Assembly assembly, DllImportSearchPath? path) => name == Bundled ? system : 0;

        NativeLibrary.SetDllImportResolver(provider, Resolve);
        using var connection = new SqliteConnection();
        return Version.Parse(connection.ServerVersion) >= s_oldest
            ? true
            : throw Unusable($"the system's is version {connection.ServerVersion}");
    }

    private static IntPtr TryLoad(string name) => NativeLibrary.TryLoad(name, out var handle) ? handle : 0;

    private static PlatformNotSupportedException Unusable(string system) =>
        new(
            $"The SQLite that comes with sde does not load here, as happens with a glibc before 2.34, and {system}. Install SQLite {s_oldest} or later: the package is sqlite-libs or libsqlite3-0."
        );
}
