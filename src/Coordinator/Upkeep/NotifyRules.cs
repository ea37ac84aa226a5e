using SdeCluster.Inference;

namespace SdeCluster.Coordinator.Upkeep;

/// <summary>
/// The addresses to which a coordinator may post. Without a list, any user could make it call what only it can reach.
/// An address may hold a secret, so messages give only its host.
/// </summary>
public sealed class NotifyRules(IEnumerable<string> allowed)
{
    private const int LongestAddress = 2000;

    private readonly List<Uri> _allowed =
    [
        .. allowed.Select(text =>
            Parse(text) is { Query: "" } url
                ? url
                : throw new InvalidInputException(
                    "--allow-notify takes the start of an http or https URL, without a password or a query, such as https://chat.example.org/hooks."
                )
        ),
    ];

    /// <exception cref="InvalidInputException">It is no address, or it is not allowed.</exception>
    public Uri Checked(string address)
    {
        var url = Parse(address)
            ?? throw new InvalidInputException(
                $"--notify takes an http or https URL of at most {LongestAddress} characters, without a password."
            );
        return _allowed.Exists(start => Covers(start, url))
            ? url
            : throw new InvalidInputException(
                $"This server may not post to that address on {url.Authority}. Its operator can allow it with `sde serve --allow-notify URL`. Otherwise leave out --notify."
            );
    }

    private static Uri? Parse(string text) =>
        text.Length <= LongestAddress
        && Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "" }
            ? url
            : null;

    // Uri has resolved the dots of the path. A server might find more of them behind an escape or before a semicolon.
    private static bool Covers(Uri start, Uri url)
    {
        var folder = start.AbsolutePath.TrimEnd('/') + "/";
        var path = url.AbsolutePath + "/";
        return (start.Scheme, start.IdnHost, start.Port) == (url.Scheme, url.IdnHost, url.Port)
            && path.StartsWith(folder, StringComparison.Ordinal)
            && !Uri.UnescapeDataString(path[folder.Length..]).Contains("..", StringComparison.Ordinal);
    }
}
