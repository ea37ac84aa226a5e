using Microsoft.Data.Sqlite;

namespace SdeCluster.EndToEnd.Tests;

/// <summary>Looks into a SQLite database, which a process may be writing.</summary>
internal static class StoredRows
{
    /// <summary>The number that a query gives, or 0 while the database is not ready.</summary>
    public static long Number(string database, string query)
    {
        try
        {
            using var connection = new SqliteConnection($"Data Source={database};Mode=ReadOnly;Pooling=false");
            connection.Open();
            using var command = new SqliteCommand(query, connection);
            return (long)command.ExecuteScalar();
        }
        catch (SqliteException)
        {
            return 0;
        }
    }

    /// <summary>Runs a statement that must change some rows, in a database that no process has open.</summary>
    public static void Change(string database, string statement)
    {
        using var connection = new SqliteConnection($"Data Source={database};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(statement, connection);
        Assert.True(command.ExecuteNonQuery() > 0);
    }
}
