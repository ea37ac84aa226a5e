using System.Net;
using System.Net.Sockets;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>Each address goes to psql and to sde, and they must agree.</summary>
public sealed class PostgresConnectionTests : IDisposable
{
    // A coordinator at the address of the one before need not wait for that one to be missed.
    private static readonly int s_memberPort = Needs.Port();

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public void What_psql_connects_with_connects_and_what_it_refuses_is_refused_by_its_cause()
    {
        using var postgres = new Postgres();
        var (ours, theirs, port) = (_folder["ours"], _folder["theirs"], postgres.Port);
        Child.RunSde("certs", ours);
        Child.RunSde("certs", theirs);
        AssertRefused($"{postgres.Url}?sslmode=require", "No SSL enabled connection");
        postgres.UseTls(ours);
        var user = $"sde:{Postgres.Password}";

        AssertConnects(
            $"{postgres.Url}?sslmode=require&sslrootcert={ours}/ca.pem&channel_binding=require&connect_timeout=9&application_name=lab&target_session_attrs=read-write"
        );
        AssertConnects($"postgresql://{user}@127.0.0.1:{Needs.Port()},127.0.0.1:{port}/postgres");
        AssertConnects($"postgres:///postgres?host={postgres.SocketFolder}&port={port}&user=sde");
        AssertConnects(
            $"postgres://sde%20node@localhost:{port}/postgres?sslmode=verify-full&sslrootcert={ours}/ca.pem&sslcert={ours}/node.pem&sslkey={ours}/node.key"
        );
        AssertRefused(
            $"{postgres.Url}?sslmode=require&sslrootcert={theirs}/ca.pem",
            $"not from the authority in {theirs}/ca.pem"
        );
        AssertRefused(
            $"postgres://{user}@127.0.0.2:{port}/postgres?sslmode=verify-full&sslrootcert={ours}/ca.pem",
            "is for 'localhost'"
        );
        AssertRefused($"{postgres.Url}?sslmode=verify-ca&sslrootcert={theirs}/none.pem", "none.pem");
        AssertRefused(
            $"postgres://sde:wrong@127.0.0.1:{Needs.Port()},127.0.0.1:{port}/postgres",
            "password authentication failed"
        );
    }

    [SkippableFact]
    public void A_variable_counts_where_the_address_is_silent_and_one_that_cannot_is_refused_by_name()
    {
        using var postgres = new Postgres();
        Child Serve(string address, params (string, string)[] variables) =>
            new(
                [
                    .. Child.Tool,
                    "serve",
                    "--database",
                    address,
                    "--bind",
                    $"127.0.0.1:{Needs.Port()}",
                    "--urls",
                    $"http://127.0.0.1:{Needs.Port()}",
                ],
                null,
                variables
            );

        var pairs = $"Host=127.0.0.1;Port={postgres.Port};Username=sde;Password={Postgres.Password};Database=postgres";
        foreach (
            var (address, variable, cause) in new[]
            {
                (postgres.Url, ("PGSSLMODE", "verify-full"), "No SSL enabled connection"),
                (pairs, ("PGSSLMODE", "require"), "No SSL enabled connection"),
                (postgres.Url, ("PGREQUIRESSL", "1"), "No SSL enabled connection"),
                (postgres.Url, ("PGSSLCRL", "revoked.pem"), "PGSSLCRL"),
            }
        )
        {
            using var refused = Serve(address, variable);
            Assert.Equal(2, refused.Wait());
            Assert.Contains(cause, refused.Errors);
        }

        Assert.Equal(0, postgres.Number("SELECT count(*) FROM pg_tables WHERE tablename = 'sde_identity'"));
        postgres.Select("CREATE DATABASE chosen");
        using var server = Serve(
                $"{postgres.Url[..^"postgres".Length]}?sslmode=disable",
                ("PGSSLMODE", "require"),
                ("PGDATABASE", "chosen")
            )
            .Says("Joined");
        Assert.True(postgres.Number("SELECT count(*) FROM pg_stat_activity WHERE datname = 'chosen'") > 0);
    }

    /// <summary>Debian has one version, so a relay changes the number that the server announces.</summary>
    [SkippableFact]
    public void A_server_before_version_13_is_refused_at_the_start()
    {
        using var postgres = new Postgres();
        using var relay = new TcpListener(IPAddress.Loopback, Needs.Port());
        relay.Start();
        _ = Task.Run(() => Relay(relay, postgres.Port));

        using var server = Serve(postgres.Url.Replace($"127.0.0.1:{postgres.Port}", $"{relay.LocalEndpoint}"));

        Assert.Equal(2, server.Wait());
        Assert.Matches(@"is version 12\.\d+, and sde needs 13", server.Errors);
    }

    private static async Task Relay(TcpListener relay, int port)
    {
        using var client = await relay.AcceptTcpClientAsync();
        using var server = new TcpClient("127.0.0.1", port);
        _ = client.GetStream().CopyToAsync(server.GetStream());
        var bytes = new byte[1 << 16];
        while (await server.GetStream().ReadAsync(bytes) is > 0 and var count)
        {
            if (bytes.AsSpan(0, count).IndexOf("server_version\0"u8) is >= 0 and var place)
            {
                "server_version\012"u8.CopyTo(bytes.AsSpan(place));
            }

            await client.GetStream().WriteAsync(bytes.AsMemory(0, count));
        }
    }

    private static Child Serve(string url) =>
        Child.Sde("serve", "--database", url, "--urls", "http://127.0.0.1:0", "--bind", $"127.0.0.1:{s_memberPort}");

    private static bool PsqlConnects(string url)
    {
        using var psql = new Child([
            Needs.Program("psql"),
            "--no-psqlrc",
            "--no-password",
            "--command",
            "SELECT 1",
            url,
        ]);
        return psql.Wait() == 0;
    }

    private static void AssertConnects(string url)
    {
        Assert.True(PsqlConnects(url));
        using var server = Serve(url).Says("leads");
    }

    private static void AssertRefused(string url, string cause)
    {
        Assert.False(PsqlConnects(url));
        using var server = Serve(url).Says(cause);
        Assert.Equal(2, server.Wait());
        Assert.DoesNotContain(Postgres.Password, server.Errors);
    }
}
