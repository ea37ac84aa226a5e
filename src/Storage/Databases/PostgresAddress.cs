using System.Data.Common;
using Npgsql;
using SdeCluster.Inference;

namespace SdeCluster.Storage.Databases;

/// <summary>Reads how to reach PostgreSQL. The text may hold a password, so a message names a key but never a value.</summary>
internal static class PostgresAddress
{
    // A node's writes are short and few. More connections would only use up the server's.
    private const int Connections = 4;

    /// <summary>A postgres:// URL, or Npgsql's Key=Value; form.</summary>
    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        var settings = PostgresUrl.IsOne(text) ? LibpqSettings.Translate(PostgresUrl.Read(text)) : FromPairs(text);
        if (string.IsNullOrEmpty(settings.Host))
        {
            throw Unreadable();
        }

        settings.ApplicationName ??= "sde";

        // ShouldSerialize tells whether the text gave a key.
        if (!settings.ShouldSerialize("Maximum Pool Size"))
        {
            settings.MaxPoolSize = Connections;
        }

        if (!settings.ShouldSerialize("GSS Encryption Mode"))
        {
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        // libpq checks the server against an authority that it is given, where Npgsql would ignore the file.
        if (settings.SslMode == SslMode.Require && !string.IsNullOrEmpty(settings.RootCertificate))
        {
            settings.SslMode = SslMode.VerifyCA;
        }

        // Every member writes, so a standby is of no use. With one host there is no choice, and Npgsql takes none.
        if (settings.Host.Contains(','))
        {
            settings.TargetSessionAttributes ??= "read-write";
        }
        else
        {
            settings.Remove("Target Session Attributes");
        }

        return settings;
    }

    public static string Describe(NpgsqlConnectionStringBuilder settings)
    {
        var hosts = settings.Host!.Contains(',') ? settings.Host : $"{settings.Host}:{settings.Port}";
        return $"PostgreSQL at {hosts}/{settings.Database}";
    }

    /// <summary>Sets one of Npgsql's keys. Messages call it by the name that the user gave it.</summary>
    public static void Set(NpgsqlConnectionStringBuilder settings, string key, string value, string asGiven)
    {
        if (!settings.ContainsKey(key))
        {
            throw Refused(asGiven, "is not a setting that sde knows. Check its spelling, or leave it out");
        }

        try
        {
            settings[key] = value;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
        {
            throw Refused(asGiven, "has a value that it does not take. PostgreSQL's manual lists those that it does");
        }
    }

    // What looks like no key may be the end of a password that was not escaped.
    public static InvalidInputException Refused(string key, string trouble) =>
        key.Length > 0 && key.All(c => char.IsAsciiLetter(c) || c is '_' or ' ')
            ? new InvalidInputException($"In the address of PostgreSQL (--database), '{key}' {trouble}.")
            : Unreadable();

    public static InvalidInputException Unreadable() =>
        new(
            "--database must name a PostgreSQL database, as postgres://USER:PASSWORD@HOST:PORT/NAME or Host=HOST;Username=USER;Database=NAME. "
                + "In a URL, write a password's @, / and % as %40, %2F and %25. Leave it out for SQLite, which serves one machine only."
        );

    private static NpgsqlConnectionStringBuilder FromPairs(string text)
    {
        var pairs = new DbConnectionStringBuilder();
        try
        {
            pairs.ConnectionString = text;
        }
        catch (ArgumentException)
        {
            throw Unreadable();
        }

        var settings = new NpgsqlConnectionStringBuilder();
        foreach (string key in pairs.Keys)
        {
            Set(settings, key, (string)pairs[key], key);
        }

        LibpqSettings.AddVariables(settings);

        return settings;
    }
}
