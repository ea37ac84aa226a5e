namespace SdeCluster.Storage.Databases;

/// <summary>The environment variables that stand in for keys which an address leaves out.</summary>
internal static class LibpqVariables
{
    // The driver reads those of the user, the password, its file and the options by itself. The servers' are read with them.
    private static readonly (string Variable, string Key)[] s_keys =
    [
        ("PGDATABASE", "dbname"),
        ("PGAPPNAME", "application_name"),
        ("PGCONNECT_TIMEOUT", "connect_timeout"),
        ("PGLOADBALANCEHOSTS", "load_balance_hosts"),
        ("PGTARGETSESSIONATTRS", "target_session_attrs"),
        ("PGSSLMODE", "sslmode"),
        ("PGSSLROOTCERT", "sslrootcert"),
        ("PGSSLCERT", "sslcert"),
        ("PGSSLKEY", "sslkey"),
        ("PGSSLNEGOTIATION", "sslnegotiation"),
        ("PGCHANNELBINDING", "channel_binding"),
        ("PGREQUIREAUTH", "require_auth"),
        ("PGGSSENCMODE", "gssencmode"),
        ("PGKRBSRVNAME", "krbsrvname"),
        ("PGGSSDELEGATION", "gssdelegation"),
        ("PGGSSLIB", "gsslib"),
        ("PGREQUIREPEER", "requirepeer"),
        ("PGSERVICE", "service"),
        ("PGSSLCERTMODE", "sslcertmode"),
        ("PGSSLCRL", "sslcrl"),
        ("PGSSLCRLDIR", "sslcrldir"),
        ("PGSSLMAXPROTOCOLVERSION", "ssl_max_protocol_version"),
        ("PGSSLMINPROTOCOLVERSION", "ssl_min_protocol_version"),
    ];

    /// <summary>Those that are set. Of two for one key, the first counts.</summary>
    public static IEnumerable<(string Variable, string Key, string Value)> All()
    {
        foreach (var (variable, key) in s_keys)
        {
            if (Get(variable) is { } value)
            {
                yield return (variable, key, value);
            }
        }

        if (Get("PGREQUIRESSL") is ['1', ..])
        {
            yield return ("PGREQUIRESSL", "sslmode", "require");
        }
    }

    public static string? Get(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null;
}
