using System.Web;
using Npgsql;
using SdeCluster.Inference;

namespace SdeCluster.Storage.Databases;

/// <summary>Reads how to reach PostgreSQL. The text may hold a password, so no message ever quotes it.</summary>
internal static class PostgresAddress
{
    // A node's writes are short and few. More connections would only use up the server's.
    private const int Connections = 4;

    /// <summary>A postgres:// URL, or Npgsql's Key=Value; form.</summary>
    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        try
        {
            var isUrl =
                text.Contains("://", StringComparison.Ordinal)
                && text.StartsWith("postgres", StringComparison.OrdinalIgnoreCase);
            var settings = isUrl ? FromUrl(new Uri(text)) : new NpgsqlConnectionStringBuilder(text);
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

            return string.IsNullOrEmpty(settings.Host) ? throw new FormatException() : settings;
        }
        catch (Exception error)
            when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw new InvalidInputException(
                "--database must name a PostgreSQL database, as postgres://USER:PASSWORD@HOST:PORT/NAME or Host=HOST;Username=USER;Database=NAME. "
                    + "Leave it out for SQLite, which serves one machine only."
            );
        }
    }

    public static string Describe(NpgsqlConnectionStringBuilder settings) =>
        $"PostgreSQL at {settings.Host}:{settings.Port}/{settings.Database}";

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        static string? Text(string? escaped) => string.IsNullOrEmpty(escaped) ? null : Uri.UnescapeDataString(escaped);

        var user = url.UserInfo.Split(':', 2);
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = Text(user[0]),
            Password = Text(user.ElementAtOrDefault(1)),
            Database = Text(url.AbsolutePath.Trim('/')),
        };
        var query = HttpUtility.ParseQueryString(url.Query);
        foreach (var key in query.AllKeys.OfType<string>())
        {
            // libpq's names for the TLS settings; any other key is Npgsql's own.
            var value = key == "sslmode" ? query[key]!.Replace("-", "", StringComparison.Ordinal) : query[key];
            settings[key == "sslrootcert" ? "Root Certificate" : key] = value;
        }

        return settings;
    }
}
