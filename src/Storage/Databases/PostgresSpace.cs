using Npgsql;

namespace SdeCluster.Storage.Databases;

/// <summary>
/// Reclaims the space of deleted rows. A plain VACUUM locks nobody out, but returns only a table's free end to the system,
/// and keeps the rest for new rows. A table that is mostly empty is rewritten too, if that takes only a moment.
/// </summary>
internal static class PostgresSpace
{
    private const long MostBytesRewritten = 100_000_000;
    private const long FewestBytesGained = 1_000_000;
    private const int BytesBesideContent = 300;

    public static async Task Reclaim(NpgsqlConnection connection, CancellationToken cancellation)
    {
        foreach (var (table, content) in SweepRows.Tables)
        {
            await connection.Execute($"VACUUM {table}", [], cancellation);
            var sizes = await connection.Query(
                $"SELECT pg_total_relation_size('{table}'), coalesce(sum(length({content}) + {BytesBesideContent}), 0) FROM {table}",
                [],
                row => (OnDisk: row.GetInt64(0), InUse: row.GetInt64(1)),
                cancellation
            );
            var (onDisk, inUse) = sizes[0];
            if (inUse <= MostBytesRewritten && onDisk > (2 * inUse) + FewestBytesGained)
            {
                await Rewrite(table, connection, cancellation);
            }
        }
    }

    // Writers queue behind a request for the lock, so it does not wait long.
    private static async Task Rewrite(string table, NpgsqlConnection connection, CancellationToken cancellation)
    {
        try
        {
            await connection.Execute("SET lock_timeout = '1s'", [], cancellation);
            await connection.Execute($"VACUUM FULL {table}", [], cancellation);
        }
        catch (PostgresException error)
            when (error.SqlState is PostgresErrorCodes.LockNotAvailable or PostgresErrorCodes.DiskFull)
        {
            // A backup may be reading the table. Its free space serves new rows all the same.
        }
        finally
        {
            await connection.Execute("RESET lock_timeout", [], cancellation);
        }
    }
}
