using System.Data.Common;
using SdeCluster.Protocol.Routing;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Storage;

/// <summary>
/// Finds the rows that belong to each sweep. Their persistence ids are a kind, a hyphen, the sweep's key, an underscore
/// and more, and no other id has a hyphen. So rows are found without knowing what the sweep was, or what kinds there are.
/// </summary>
internal sealed class SweepRows(IDatabase database)
{
    private const int KeysAtOnce = 500;

    // Each statement is short, since SQLite lets nobody else write meanwhile.
    private const int IdsAtOnce = 100;

    /// <summary>The actors' tables, and the column that holds each row's content.</summary>
    public static (string Name, string Content)[] Tables { get; } = [("journal", "message"), ("snapshot", "snapshot")];

    private string KeyOfRow
    {
        get
        {
            var find = database.Shared ? "strpos" : "instr";
            var rest = $"substr(persistence_id, {find}(persistence_id, '-') + 1)";
            return $"substr({rest}, 1, {find}({rest} || '_', '_') - 1)";
        }
    }

    /// <summary>The bytes under every key that has rows. Both databases know a value's length without reading it.</summary>
    public async Task<Dictionary<SweepKey, long>> Measure(CancellationToken cancellation)
    {
        Dictionary<SweepKey, long> sizes = [];
        await using var connection = await database.Open(cancellation);
        foreach (var (table, content) in Tables)
        {
            var found = await connection.Query(
                $"SELECT {KeyOfRow}, coalesce(sum(length({content})), 0) FROM {table} WHERE persistence_id LIKE '%-%' GROUP BY 1",
                [],
                row => (Key: SweepKey.Parse(row.GetString(0)), Bytes: row.GetInt64(1)),
                cancellation
            );
            foreach (var (key, bytes) in found)
            {
                sizes[key] = sizes.GetValueOrDefault(key) + bytes;
            }
        }

        return sizes;
    }

    /// <summary>Removes every row of these sweeps, and gives their space back. It may be cut short and begun again.</summary>
    public async Task Remove(IEnumerable<SweepKey> keys, CancellationToken cancellation)
    {
        await using (var connection = await database.Open(cancellation))
        {
            foreach (var some in keys.Select(key => key.ToString()).Chunk(KeysAtOnce))
            {
                foreach (var (table, _) in Tables)
                {
                    await RemoveFrom(table, some, connection, cancellation);
                }
            }
        }

        await database.Reclaim(cancellation);
    }

    private async Task RemoveFrom(string table, string[] keys, DbConnection connection, CancellationToken cancellation)
    {
        var ids = await connection.Query(
            $"SELECT DISTINCT persistence_id FROM {table} WHERE persistence_id LIKE '%-%' AND {KeyOfRow} IN ({Statements.Places(keys.Length)})",
            keys,
            row => row.GetString(0),
            cancellation
        );
        foreach (var some in ids.Chunk(IdsAtOnce))
        {
            await connection.Execute(
                $"DELETE FROM {table} WHERE persistence_id IN ({Statements.Places(some.Length)})",
                some,
                cancellation
            );
        }
    }
}
