using System.Data.Common;
using LinqToDB;
using Microsoft.Data.Sqlite;
using SdeCluster.Inference;

namespace SdeCluster.Storage.Databases;

/// <summary>One SQLite file, for one process.</summary>
public sealed class SqliteDatabase : IDatabase
{
    public const string FileName = "sde.db";

    private const int Corrupt = 11;
    private const int NotADatabase = 26;
    private const int PagesFreedAtOnce = 1024;

    // The tables that Akka.Persistence.Sql would make, and the index that on SQLite it does not. Without the index,
    // every recovery reads the whole journal.
    private const string Tables = """
        CREATE TABLE journal (
          ordering INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, created INTEGER NOT NULL, deleted Bit NOT NULL,
          persistence_id NVarChar(255) NOT NULL, sequence_number INTEGER NOT NULL, message VarBinary NOT NULL,
          tags NVarChar(100), manifest NVarChar(500), identifier INTEGER, writer_uuid NVarChar(128),
          UNIQUE (persistence_id, sequence_number));
        CREATE TABLE snapshot (
          persistence_id NVarChar(255) NOT NULL, sequence_number INTEGER NOT NULL, created INTEGER NOT NULL,
          snapshot VarBinary, manifest NVarChar(500), serializer_id INTEGER,
          PRIMARY KEY (persistence_id, sequence_number))
        """;

    // Held open, so that the write-ahead log is not rebuilt whenever the pool runs empty.
    private readonly SqliteConnection _connection;
    private readonly bool _isRemote;

    public SqliteDatabase(string folder)
    {
        SqliteLibrary.Load();
        _isRemote = FileSystems.MayBeShared(folder);
        var path = Path.GetFullPath(Path.Combine(folder, FileName));
        var connectionString = new SqliteConnectionStringBuilder { DataSource = path }.ToString();
        _connection = new SqliteConnection(connectionString);
        try
        {
            _connection.Open();
            var format = (long)Execute(_connection, "PRAGMA user_version")!;
            if (format > IDatabase.Format)
            {
                throw new InvalidInputException(
                    $"{path} is in format {format}, and this version of sde reads up to format {IDatabase.Format}. Update sde."
                );
            }

            if (format == 0)
            {
                Execute(_connection, "PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL");
            }

            // A write-ahead log needs memory that every reader shares, which two hosts cannot. A rollback journal needs
            // only locks. The file remembers its mode, and a folder may have been moved, so it is set each time.
            Execute(_connection, $"PRAGMA journal_mode = {(_isRemote ? "DELETE" : "WAL")}");
            if (format == 0)
            {
                Execute(_connection, $"BEGIN; {Tables}; PRAGMA user_version = {IDatabase.Format}; COMMIT");
            }
            else if (format < IDatabase.Format)
            {
                Execute(_connection, $"PRAGMA user_version = {IDatabase.Format}");
            }
        }
        catch (SqliteException error) when (error.SqliteErrorCode is Corrupt or NotADatabase)
        {
            throw new InvalidInputException(
                $"{path} is damaged, or is not a database. Restore it from a copy, or delete it to sample again from the start.",
                error
            );
        }

        Options = new DataOptions()
            .UseConnectionString(ProviderName.SQLiteMS, connectionString)
            .UseAfterConnectionOpened(Tune, (connection, _) =>
            {
                Tune(connection);
                return Task.CompletedTask;
            });
    }

    public DataOptions Options { get; }

    public bool Shared => false;

    public static IReadOnlyList<string> Files { get; } =
    [FileName, $"{FileName}-wal", $"{FileName}-shm", $"{FileName}-journal"];

    // The driver's calls all block, so they are kept off the caller's thread.
    public async Task<DbConnection> Open(CancellationToken cancellation)
    {
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        var connection = new SqliteConnection(_connection.ConnectionString);
        await connection.OpenAsync(cancellation);
        Tune(connection);
        return connection;
    }

    // Pages are freed a few at a time, since nobody else can write meanwhile.
    public async Task Reclaim(CancellationToken cancellation)
    {
        await using var connection = await Open(cancellation);
        for (var free = (long)Execute(connection, "PRAGMA freelist_count")!; free > 0; free -= PagesFreedAtOnce)
        {
            await connection.Execute($"PRAGMA incremental_vacuum({PagesFreedAtOnce})", [], cancellation);
        }

        await connection.Execute("PRAGMA wal_checkpoint(TRUNCATE)", [], cancellation);
    }

    /// <summary>Gives free pages back and folds the log into the file.</summary>
    public void Dispose()
    {
        try
        {
            using var command = _connection.CreateCommand();
            command.CommandText =
                "PRAGMA busy_timeout = 2000; PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(TRUNCATE)";
            command.ExecuteNonQuery();
        }
        catch (SqliteException)
        {
            // On a full disk the log stays beside the file, and the next process reads it from there.
        }

        SqliteConnection.ClearPool(_connection);
        _connection.Dispose();
    }

    // SQLite's own busy handler waits a millisecond where the driver would wait 150. In WAL mode, NORMAL can lose the
    // last commits in a power cut but never their order, and lost work is simply done again. A rollback journal needs FULL.
    private void Tune(DbConnection connection) =>
        Execute(connection, $"PRAGMA busy_timeout = 30000; PRAGMA synchronous = {(_isRemote ? "FULL" : "NORMAL")}");

    private static object? Execute(DbConnection connection, string sql)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }
}
