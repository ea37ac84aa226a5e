using System.CommandLine;
using SdeCluster.Hosting;
using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary>Where the certificates and the token are. The token itself is never an argument, since other users can read those.</summary>
internal sealed class SecretOptions
{
    private const int ShortestToken = 16;

    public Option<string?> Certs { get; } =
        Options.Text("--certs", "The folder that `sde certs` made. Default: SDE_CERTS.", "DIR");

    public Option<string?> TokenFile { get; } =
        Options.Text(
            "--token-file",
            "A file with the API's token. Default: SDE_TOKEN, then the token in --certs.",
            "FILE"
        );

    public ClusterCertificates? Certificates(ParseResult given) => Folder(given) is { } folder ? new(folder) : null;

    public IReadOnlyList<string> AsGiven(ParseResult given) =>
        [
            .. new[] { Certs, TokenFile }.SelectMany(option =>
                given.GetValue(option) is { } path ? new[] { option.Name, path } : []
            ),
        ];

    public string? Token(ParseResult given)
    {
        var inFolder = Folder(given) is { } folder ? Path.Combine(folder, ClusterCertificates.TokenFile) : null;
        var token = given.GetValue(TokenFile) is { } file
            ? Read(file)
            : Options.Variable("SDE_TOKEN") ?? (File.Exists(inFolder) ? Read(inFolder) : null);
        SettingsRules.Require(
            token is null || (token.Length >= ShortestToken && token.All(c => c is > ' ' and <= '~')),
            $"The token must have at least {ShortestToken} visible ASCII characters and no spaces. `sde certs` makes one."
        );
        return token;
    }

    private static string Read(string path)
    {
        try
        {
            return File.ReadAllText(path).Trim();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                "Cannot read the token's file. --token-file takes the path of a readable file, not the token.",
                error
            );
        }
    }

    private string? Folder(ParseResult given) => given.GetValue(Certs) ?? Options.Variable("SDE_CERTS");
}
