namespace SdeCluster.Storage.Databases;

/// <summary>
/// Splits a URL into libpq's keys, by libpq's rules. They are not those of the web: there may be several hosts or none,
/// a host may be the folder of a socket, and a plus is not a space.
/// </summary>
internal static class PostgresUrl
{
    private const string AfterScheme = "://";

    public static bool IsOne(string text) =>
        text.StartsWith("postgres", StringComparison.OrdinalIgnoreCase)
        && text.Contains(AfterScheme, StringComparison.Ordinal);

    /// <summary>The hosts and their ports are lists with commas. A key of the query replaces what came before it.</summary>
    public static Dictionary<string, string> Read(string text)
    {
        Dictionary<string, string> keys = [];
        void Keep(string key, string? escaped)
        {
            if (!string.IsNullOrEmpty(escaped))
            {
                keys[key] = Uri.UnescapeDataString(escaped);
            }
        }

        var rest = text[(text.IndexOf(AfterScheme, StringComparison.Ordinal) + AfterScheme.Length)..];
        if (rest.IndexOfAny(['@', '/']) is >= 0 and var end && rest[end] == '@')
        {
            var (user, password) = Cut(rest[..end], ':');
            Keep("user", user);
            Keep("password", password);
            rest = rest[(end + 1)..];
        }

        var (path, query) = Cut(rest, '?');
        var (authority, name) = Cut(path, '/');
        var servers = authority.Split(',').Select(HostAndPort).ToList();

        // Part of a password that was not escaped must not be taken for a host or a name, which messages show.
        if (path.Contains('@') || servers.Any(server => !server.Port.All(char.IsAsciiDigit)))
        {
            throw PostgresAddress.Unreadable();
        }

        Keep("host", string.Join(',', servers.Select(server => server.Host)));
        Keep("port", string.Join(',', servers.Select(server => server.Port)));
        Keep("dbname", name?.TrimEnd('/'));
        foreach (var pair in query?.Split('&', StringSplitOptions.RemoveEmptyEntries) ?? [])
        {
            var (key, value) = Cut(pair, '=');

            Keep(
                Uri.UnescapeDataString(key),
                value ?? throw PostgresAddress.Refused(key, "has no value. Write KEY=VALUE")
            );
        }

        return keys;
    }

    private static (string Host, string Port) HostAndPort(string server)
    {
        var colon = server.LastIndexOf(':');
        var hasPort = colon > server.LastIndexOf(']');
        return ((hasPort ? server[..colon] : server).Trim('[', ']'), hasPort ? server[(colon + 1)..] : "");
    }

    private static (string Before, string? After) Cut(string text, char mark) =>
        text.IndexOf(mark) is >= 0 and var place ? (text[..place], text[(place + 1)..]) : (text, null);
}
