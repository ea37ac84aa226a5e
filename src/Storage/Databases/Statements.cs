using System.Data.Common;

namespace SdeCluster.Storage.Databases;

/// <summary>Runs SQL that SQLite and PostgreSQL both take. Its values are @p0, @p1 and so on.</summary>
internal static class Statements
{
    private const int SecondsAllowed = 300;

    public static async Task Execute(
        this DbConnection connection,
        string sql,
        IEnumerable<object> values,
        CancellationToken cancellation
    )
    {
        await using var command = Command(connection, sql, values);
        await command.ExecuteNonQueryAsync(cancellation);
    }

    public static async Task<List<T>> Query<T>(
        this DbConnection connection,
        string sql,
        IEnumerable<object> values,
        Func<DbDataReader, T> read,
        CancellationToken cancellation
    )
    {
        await using var command = Command(connection, sql, values);
        await using var reader = await command.ExecuteReaderAsync(cancellation);
        List<T> rows = [];
        while (await reader.ReadAsync(cancellation))
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    /// <summary>The places of so many values, for a list after IN.</summary>
    public static string Places(int count) => string.Join(", ", Enumerable.Range(0, count).Select(i => $"@p{i}"));

    private static DbCommand Command(DbConnection connection, string sql, IEnumerable<object> values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        command.CommandTimeout = SecondsAllowed;
        foreach (var (i, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = $"@p{i}";
            parameter.Value = value;
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
