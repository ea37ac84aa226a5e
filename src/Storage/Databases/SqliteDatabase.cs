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

    public SqliteDatabase(string folder)
    {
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
                Execute(
                    _connection,
                    "PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL"
                );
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

        // SQLite's own busy handler waits a millisecond where the driver would wait 150. In WAL mode, NORMAL can lose
        // the last commits in a power cut but never their order, and lost work is simply done again.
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

    public static IReadOnlyList<string> Files { get; } = [FileName, $"{FileName}-wal", $"{FileName}-shm"];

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

    private static void Tune(DbConnection connection) =>
        Execute(connection, "PRAGMA busy_timeout = 30000; PRAGMA synchronous = NORMAL");

    private static object? Execute(DbConnection connection, string sql)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }
}
