namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>Debian's PostgreSQL, in a folder of its own and on loopback.</summary>
internal sealed class Postgres : IDisposable
{
    public const string Password = "s3cret-of-the-tests";

    private const string Installed = "/usr/lib/postgresql";

    private readonly string _programs;
    private readonly TemporaryFolder _folder;
    private readonly int _port = Needs.Port();

    public Postgres()
    {
        _programs = Directory.Exists(Installed)
            ? Directory
                .GetDirectories(Installed)
                .Select(version => $"{version}/bin")
                .LastOrDefault(bin => File.Exists($"{bin}/initdb"))
            : null;
        Skip.If(_programs is null, "Needs the PostgreSQL server.");
        _folder = new();
        _folder.Write("password", Password);
        if (Environment.IsPrivilegedProcess)
        {
            Child.Run("chown", "-R", "postgres", _folder.Path);
        }

        Run(
            "initdb",
            "-D",
            _folder["data"],
            "-U",
            "sde",
            "--auth-host=scram-sha-256",
            "--auth-local=trust",
            "--pwfile",
            _folder["password"],
            "--no-sync"
        );
        Start();
    }

    public int Port => _port;

    public string SocketFolder => _folder.Path;

    public string Url => $"postgres://sde:{Password}@127.0.0.1:{_port}/postgres";

    /// <summary>By its socket file, which other network namespaces reach too. It needs no password.</summary>
    public string Socket => $"Host={_folder.Path};Port={_port};Username=sde;Database=postgres";

    public void Start() =>
        Run(
            "pg_ctl",
            "-D",
            _folder["data"],
            "-l",
            _folder["log"],
            "-o",
            $"-p {_port} -h 127.0.0.1,127.0.0.2 -k {_folder.Path}",
            "-w",
            "start"
        );

    /// <summary>Loads what pg_dump wrote.</summary>
    public void Restore(string dump) =>
        Child.Run($"{_programs}/psql", "--no-psqlrc", "--set", "ON_ERROR_STOP=1", "--file", dump, Url);

    public string Select(string query)
    {
        using var psql = new Child([
            $"{_programs}/psql",
            "--no-psqlrc",
            "--tuples-only",
            "--command",
            query,
            Url,
        ]).Succeeds();
        return psql.Output.Trim();
    }

    public long Number(string query) => long.Parse(Select(query), System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>Serves TLS with a folder that `sde certs` made, and lets the user "sde node" in by its certificate alone.</summary>
    public void UseTls(string certs)
    {
        foreach (var file in Directory.GetFiles(certs))
        {
            File.Copy(file, _folder[$"data/{Path.GetFileName(file)}"]);
        }

        Select("CREATE ROLE \"sde node\" LOGIN SUPERUSER");
        File.AppendAllLines(
            _folder["data/postgresql.conf"],
            ["ssl = on", "ssl_cert_file = 'node.pem'", "ssl_key_file = 'node.key'", "ssl_ca_file = 'ca.pem'"]
        );
        File.WriteAllLines(
            _folder["data/pg_hba.conf"],
            [
                "hostssl all \"sde node\" all cert",
                "hostssl all sde all scram-sha-256",
                .. File.ReadAllLines(_folder["data/pg_hba.conf"]),
            ]
        );
        if (Environment.IsPrivilegedProcess)
        {
            Child.Run("chown", "-R", "postgres", _folder.Path);
        }

        Crash();
        Start();
    }

    public void Crash() => Run("pg_ctl", "-D", _folder["data"], "-m", "immediate", "-w", "stop");

    public void Dispose()
    {
        if (File.Exists(_folder["data/postmaster.pid"]))
        {
            Crash();
        }

        _folder.Dispose();
    }

    private void Run(string program, params string[] arguments)
    {
        string[] asOwner = Environment.IsPrivilegedProcess ? ["runuser", "-u", "postgres", "--"] : [];
        using var child = new Child([.. asOwner, $"{_programs}/{program}", .. arguments], _folder.Path).Succeeds();
    }
}
