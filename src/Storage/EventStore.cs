using System.Data.Common;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Storage;

/// <summary>An event, and a key that is the same in every process that witnesses it.</summary>
internal sealed record KeyedEvent(string Key, RecentEvent Event);

/// <summary>The latest events of a cluster, in a table that all its coordinators write.</summary>
internal sealed class EventStore(IDatabase database)
{
    public const int MostKept = 10_000;

    private const int AddedBetweenTrims = 100;

    private static readonly Dictionary<string, EventKind> s_kinds = Enum.GetValues<EventKind>()
        .ToDictionary(kind => Names.Of(kind));

    private volatile bool _hasTable;
    private int _addedSinceTrim = AddedBetweenTrims;

    /// <summary>An event whose key is already there is left out. One caller at a time may add.</summary>
    public async Task Add(IReadOnlyCollection<KeyedEvent> events, CancellationToken cancellation)
    {
        await using var connection = await database.Open(cancellation);
        if (!_hasTable)
        {
            await CreateTable(connection, cancellation);
        }

        foreach (var (key, e) in events)
        {
            var microseconds = (e.Time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;
            await connection.Execute(
                $"INSERT INTO sde_events VALUES ({Statements.Places(6)}) ON CONFLICT (id) DO NOTHING",
                [key, microseconds, Names.Of(e.Kind), e.Text, e.Sweep ?? "", e.Node ?? ""],
                cancellation
            );
        }

        _addedSinceTrim += events.Count;
        if (_addedSinceTrim >= AddedBetweenTrims)
        {
            await connection.Execute(
                "DELETE FROM sde_events WHERE unix_microseconds <= "
                    + $"(SELECT unix_microseconds FROM sde_events ORDER BY unix_microseconds DESC LIMIT 1 OFFSET {MostKept})",
                [],
                cancellation
            );
            _addedSinceTrim = 0;
        }
    }

    /// <summary>The latest first.</summary>
    public async Task<List<KeyedEvent>> Latest(int count, CancellationToken cancellation)
    {
        await using var connection = await database.Open(cancellation);
        return await connection.Query(
            "SELECT id, unix_microseconds, kind, words, sweep, node FROM sde_events ORDER BY unix_microseconds DESC LIMIT @p0",
            [count],
            Read,
            cancellation
        );
    }

    private static KeyedEvent Read(DbDataReader row)
    {
        string? UnlessEmpty(int column) => row.GetString(column) is { Length: > 0 } text ? text : null;

        var time = DateTimeOffset.UnixEpoch.AddTicks(row.GetInt64(1) * TimeSpan.TicksPerMicrosecond);
        var kind = s_kinds.GetValueOrDefault(row.GetString(2), EventKind.Notice);
        var e = new RecentEvent(time, row.GetString(3), kind) { Sweep = UnlessEmpty(4), Node = UnlessEmpty(5) };
        return new KeyedEvent(row.GetString(0), e);
    }

    // Of two coordinators that race here one may fail, and it then tries again.
    private async Task CreateTable(DbConnection connection, CancellationToken cancellation)
    {
        await connection.Execute(
            """
            CREATE TABLE IF NOT EXISTS sde_events (
              id text PRIMARY KEY, unix_microseconds bigint NOT NULL, kind text NOT NULL, words text NOT NULL,
              sweep text NOT NULL, node text NOT NULL);
            CREATE INDEX IF NOT EXISTS sde_events_by_time ON sde_events (unix_microseconds)
            """,
            [],
            cancellation
        );
        _hasTable = true;
    }
}
