using System.Globalization;
using Npgsql;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Storage.Databases;

/// <summary>Gives Npgsql the meaning that libpq's keys have for psql. Any other key is taken to be Npgsql's own.</summary>
internal static class LibpqSettings
{
    private const int LongestTimeout = 1024;

    private static readonly string[] s_socketFolders = ["/var/run/postgresql", "/tmp"];

    private static readonly string[] s_methods = ["Password", "MD5", "GSS", "SSPI", "ScramSHA256", "None"];

    private static readonly Dictionary<string, string> s_renamed = new()
    {
        ["dbname"] = "Database",
        ["user"] = "Username",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["client_encoding"] = "Client Encoding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
        ["krbsrvname"] = "Kerberos Service Name",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslnegotiation"] = "SSL Negotiation",
        ["sslrootcert"] = "Root Certificate",
        ["target_session_attrs"] = "Target Session Attributes",
    };

    // Npgsql has nothing like these, and they change neither whom we trust nor where we connect.
    private static readonly string[] s_ignored =
    [
        "fallback_application_name",
        "keepalives_count",
        "sslcompression",
        "sslsni",
        "tcp_user_timeout",
    ];

    // Nor like these. To ignore one would drop a check or a choice that its user relies on.
    private static readonly string[] s_unsupported =
    [
        "gssdelegation",
        "gsslib",
        "replication",
        "requirepeer",
        "service",
        "ssl_max_protocol_version",
        "ssl_min_protocol_version",
        "sslcertmode",
        "sslcrl",
        "sslcrldir",
    ];

    public static NpgsqlConnectionStringBuilder Translate(Dictionary<string, string> keys)
    {
        var settings = new NpgsqlConnectionStringBuilder();
        SetServers(settings, keys);
        foreach (var (key, value) in keys)
        {
            if (s_unsupported.Contains(key))
            {
                throw PostgresAddress.Refused(key, "is a setting of libpq that sde's driver lacks. Leave it out");
            }

            if (key is not ("host" or "hostaddr" or "port") && !s_ignored.Contains(key))
            {
                var (ownKey, ownValue) = Translate(key, value);
                PostgresAddress.Set(settings, ownKey, ownValue, key);
            }
        }

        AddVariables(settings);
        if (
            (keys.ContainsKey("hostaddr") || LibpqVariables.Get("PGHOSTADDR") is not null)
            && settings.SslMode == SslMode.VerifyFull
        )
        {
            throw PostgresAddress.Refused(
                "hostaddr",
                "cannot go with sslmode=verify-full here. Give the host's name alone"
            );
        }

        return settings;
    }

    /// <summary>Fills in what the address has left out, so that sde is no less strict than psql in the same shell.</summary>
    public static void AddVariables(NpgsqlConnectionStringBuilder settings)
    {
        foreach (var (variable, key, value) in LibpqVariables.All())
        {
            SettingsRules.Require(
                !s_unsupported.Contains(key),
                $"The environment variable {variable} is a setting of libpq that sde's driver lacks. Unset it."
            );
            var (ownKey, ownValue) = Translate(key, value);
            if (!settings.ShouldSerialize(ownKey))
            {
                PostgresAddress.Set(settings, ownKey, ownValue, variable);
            }
        }

        SetAuthority(settings);
    }

    private static (string Key, string Value) Translate(string key, string value) =>
        key switch
        {
            "sslmode" => ("SSL Mode", value.Replace("-", "", StringComparison.Ordinal)),
            "ssl" when value == "true" => ("SSL Mode", nameof(SslMode.Require)),
            "connect_timeout" when int.TryParse(value, CultureInfo.InvariantCulture, out var seconds) => (
                "Timeout",
                $"{Math.Clamp(seconds, 0, LongestTimeout)}"
            ),
            "connect_timeout" => ("Timeout", value),
            "keepalives" => ("TCP Keepalive", $"{value != "0"}"),
            "load_balance_hosts" => ("Load Balance Hosts", $"{value == "random"}"),
            "require_auth" => ("Require Auth", string.Join(',', value.Split(',').Select(MethodOf))),
            _ => (s_renamed.GetValueOrDefault(key, key), value),
        };

    // An exclamation mark before a method rules it out.
    private static string MethodOf(string method)
    {
        var name = method.TrimStart('!');
        var own = Array.Find(s_methods, known =>
            known.Equals(name.Replace("-", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase)
        );
        return method[..^name.Length] + (own ?? name);
    }

    private static void SetServers(NpgsqlConnectionStringBuilder settings, Dictionary<string, string> keys)
    {
        string? Given(string key, string variable) => keys.GetValueOrDefault(key) ?? LibpqVariables.Get(variable);

        var hosts = (Given("hostaddr", "PGHOSTADDR") ?? Given("host", "PGHOST") ?? "").Split(',');
        var ports = (Given("port", "PGPORT") ?? "").Split(',').Select(PortOf).ToList();
        if (ports.Count != 1 && ports.Count != hosts.Length)
        {
            throw PostgresAddress.Refused("port", "must list one port, or one for each host");
        }

        if (hosts is [var only])
        {
            settings.Host = only == "" ? LocalServer(ports[0]) : only;
            settings.Port = ports[0];
            return;
        }

        string Server(string host, int place)
        {
            var port = ports[Math.Min(place, ports.Count - 1)];
            var name = host == "" ? LocalServer(port) : host;
            return name.Contains(':') ? $"[{name}]:{port}" : $"{name}:{port}";
        }

        settings.Host = string.Join(',', hosts.Select(Server));
    }

    private static int PortOf(string text)
    {
        if (text == "")
        {
            return NpgsqlConnection.DefaultPort;
        }

        return ushort.TryParse(text, CultureInfo.InvariantCulture, out var port) && port > 0
            ? port
            : throw PostgresAddress.Refused("port", "must be a number from 1 to 65535");
    }

    // Without a host, libpq uses a socket, in a folder that depends on who built it.
    private static string LocalServer(int port) =>
        s_socketFolders.FirstOrDefault(folder => File.Exists($"{folder}/.s.PGSQL.{port}")) ?? "localhost";

    private static void SetAuthority(NpgsqlConnectionStringBuilder settings)
    {
        if (settings.RootCertificate == "system")
        {
            // Anybody can get a certificate from a public authority, so the name must be checked too.
            if (settings.ShouldSerialize("SSL Mode") && settings.SslMode != SslMode.VerifyFull)
            {
                throw PostgresAddress.Refused("sslrootcert", "can be 'system' only with sslmode=verify-full");
            }

            settings.Remove("Root Certificate");
            settings.SslMode = SslMode.VerifyFull;
        }
        else if (settings is { SslMode: SslMode.Require, RootCertificate: null } && UsualAuthority() is { } file)
        {
            settings.RootCertificate = file;
        }
    }

    private static string? UsualAuthority()
    {
        var folder = OperatingSystem.IsWindows()
            ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData), "postgresql")
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".postgresql");
        var file = Path.Combine(folder, "root.crt");
        return File.Exists(file) ? file : null;
    }
}
