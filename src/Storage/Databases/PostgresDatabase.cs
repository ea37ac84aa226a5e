using System.Data.Common;
using LinqToDB;
using LinqToDB.DataProvider.PostgreSQL;
using Npgsql;
using SdeCluster.Inference;

namespace SdeCluster.Storage.Databases;

/// <summary>
/// The database that a cluster shares. Besides the actors' tables it holds its own identity and a roll of the live
/// coordinators, by which they find each other and never found two clusters.
/// </summary>
public sealed class PostgresDatabase : IDatabase
{
    // The first with gen_random_uuid().
    private const int OldestVersion = 13;
    private const long SetUpLock = 0x5DE0_0001;
    private const string Live = "seen > now() - interval '8 seconds'";

    private NpgsqlDataSource? _source;

    /// <param name="address">Null for a node that will hear it from its coordinator.</param>
    public PostgresDatabase(string? address)
    {
        Options = new DataOptions()
            .UseConnectionFactory(PostgreSQLTools.GetDataProvider(PostgreSQLVersion.v95), _ =>
                Source.CreateConnection()
            )
            .UseProvider(ProviderName.PostgreSQL95);
        if (address is not null)
        {
            Use(address);
        }
    }

    public DataOptions Options { get; }

    public bool Shared => true;

    public NpgsqlConnectionStringBuilder? Address { get; private set; }

    /// <summary>Names the database without its password.</summary>
    public string? Description => Address is null ? null : PostgresAddress.Describe(Address);

    private NpgsqlDataSource Source =>
        _source ?? throw new InvalidOperationException("The database's address is not known yet.");

    public void Use(string address)
    {
        Address = PostgresAddress.Parse(address);

        // A member that freezes within a transaction would hold its rows for ever. The pool must not reset that limit.
        const string Limit = "SET idle_in_transaction_session_timeout = '20s'";
        var builder = new NpgsqlDataSourceBuilder(Address.ConnectionString);
        builder.ConnectionStringBuilder.NoResetOnClose = true;
        _source = builder
            .UsePhysicalConnectionInitializer(
                connection =>
                {
                    using var command = new NpgsqlCommand(Limit, connection);
                    command.ExecuteNonQuery();
                },
                connection => Run(connection, Limit)
            )
            .Build();
    }

    public async Task<DbConnection> Open(CancellationToken cancellation) =>
        await Source.OpenConnectionAsync(cancellation);

    public async Task Reclaim(CancellationToken cancellation)
    {
        await using var connection = await Source.OpenConnectionAsync(cancellation);
        await PostgresSpace.Reclaim(connection, cancellation);
    }

    /// <summary>Why a connection failed, if it failed in a way that waiting will not mend. Otherwise null.</summary>
    public async Task<string?> LastingCause(Exception error, CancellationToken cancellation) =>
        await PostgresRefusal.Explain(Address!, error, cancellation);

    /// <summary>Creates what is missing. Processes that start together would race, so this holds a lock.</summary>
    public Task SetUp(Func<Task> createActorTables, CancellationToken cancellation) =>
        Locked(
            async connection =>
            {
                if (connection.PostgreSqlVersion.Major < OldestVersion)
                {
                    throw new InvalidInputException(
                        $"{Description} is version {connection.PostgreSqlVersion}, and sde needs {OldestVersion} or later. Upgrade it, or give another --database."
                    );
                }

                await Run(
                    connection,
                    $"""
                    CREATE TABLE IF NOT EXISTS sde_identity (id text NOT NULL, format integer NOT NULL);
                    INSERT INTO sde_identity SELECT gen_random_uuid(), {IDatabase.Format} WHERE NOT EXISTS (SELECT FROM sde_identity);
                    UPDATE sde_identity SET format = {IDatabase.Format} WHERE format < {IDatabase.Format};
                    CREATE TABLE IF NOT EXISTS sde_coordinators (address text PRIMARY KEY, seen timestamptz NOT NULL);
                    DELETE FROM sde_coordinators WHERE seen < now() - interval '1 day'
                    """
                );
                var stored = await Run(connection, "SELECT format FROM sde_identity");
                if (stored is int format && format > IDatabase.Format)
                {
                    throw new InvalidInputException(
                        $"The database is in format {format}, and this version of sde reads up to format {IDatabase.Format}. Update sde."
                    );
                }

                await createActorTables();

                // Draws barely compress, and trying would be most of what they cost the server.
                var compresses = await Run(
                    connection,
                    "SELECT attstorage <> 'e' FROM pg_attribute WHERE attrelid = 'journal'::regclass AND attname = 'message'"
                );
                if (compresses is true)
                {
                    await Run(
                        connection,
                        "ALTER TABLE journal ALTER message SET STORAGE EXTERNAL; ALTER TABLE snapshot ALTER snapshot SET STORAGE EXTERNAL"
                    );
                }

                return true;
            },
            cancellation
        );

    /// <summary>Null for a database that no coordinator has set up. The table's own number tells a restored dump from its original.</summary>
    public async Task<string?> Identity(CancellationToken cancellation)
    {
        await using var connection = await Source.OpenConnectionAsync(cancellation);
        var isSetUp = await Run(connection, "SELECT to_regclass('sde_identity') IS NOT NULL");
        if (isSetUp is not true)
        {
            return null;
        }

        return (string?)await Run(connection, "SELECT id || '/' || tableoid FROM sde_identity");
    }

    /// <summary>The addresses of the coordinators that have been on the roll lately, alive or not.</summary>
    public async Task<IReadOnlyList<string>> Coordinators(CancellationToken cancellation)
    {
        await using var connection = await Source.OpenConnectionAsync(cancellation);
        return await Run(connection, "SELECT array_agg(address) FROM sde_coordinators") as string[] ?? [];
    }

    /// <summary>Puts a coordinator on the roll if no other is alive. It may then found the cluster.</summary>
    public Task<bool> TryClaim(string self, CancellationToken cancellation) =>
        Locked(
            async connection =>
            {
                var rival = await Run(
                    connection,
                    $"SELECT 1 FROM sde_coordinators WHERE address <> $1 AND {Live}",
                    self
                );
                if (rival is not null)
                {
                    return false;
                }

                await Sign(connection, self);
                return true;
            },
            cancellation
        );

    public async Task Sign(string self, CancellationToken cancellation)
    {
        await using var connection = await Source.OpenConnectionAsync(cancellation);
        await Sign(connection, self);
    }

    public void Dispose() => _source?.Dispose();

    private static async Task Sign(NpgsqlConnection connection, string self) =>
        await Run(
            connection,
            "INSERT INTO sde_coordinators VALUES ($1, now()) ON CONFLICT (address) DO UPDATE SET seen = now()",
            self
        );

    private static async Task<object?> Run(NpgsqlConnection connection, string sql, string? parameter = null)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        if (parameter is not null)
        {
            command.Parameters.Add(new NpgsqlParameter { Value = parameter });
        }

        return await command.ExecuteScalarAsync();
    }

    private async Task<T> Locked<T>(Func<NpgsqlConnection, Task<T>> work, CancellationToken cancellation)
    {
        await using var connection = await Source.OpenConnectionAsync(cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);

        // The work may use other connections, while this one only holds the lock.
        await Run(connection, "SET LOCAL idle_in_transaction_session_timeout = 0");
        await Run(connection, $"SELECT pg_advisory_xact_lock({SetUpLock})");
        var result = await work(connection);
        await transaction.CommitAsync(cancellation);
        return result;
    }
}
