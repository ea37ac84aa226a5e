using System.CommandLine;
using SdeCluster.Cli.Runs;
using SdeCluster.Coordinator.Api;

namespace SdeCluster.Cli.Commands;

/// <summary>The options of a command that talks to a coordinator.</summary>
/// <param name="optional">Without --server, the command works on this machine.</param>
/// <param name="byDefault">Where it then works, for the help.</param>
internal sealed class ClientOptions(bool optional = false, string byDefault = "run here")
{
    private readonly SecretOptions _secrets = new();

    public Option<string?> Server { get; } =
        Options.Text(
            "--server",
            $"A coordinator's URL, or several with commas. Default: {(optional ? byDefault : $"SDE_SERVER, then {ApiOptions.DefaultUrl}")}.",
            "URL"
        );

    public Option<bool> Json { get; } = Options.Flag("--json", "Write JSON to standard output.");

    public Option<bool> Detach { get; } =
        Options.Flag("--detach", "With --server: print the sweep's id and return at once.");

    /// <summary>For commands that write results. It is not among <see cref="All"/>.</summary>
    public Option<bool> Draws { get; } =
        Options.Flag("--draws", "Also write the optimal model's draws, a file a chain, in CmdStan's CSV form.");

    public IEnumerable<Option> All =>
        [Server, _secrets.Certs, _secrets.TokenFile, .. optional ? [Detach] : Array.Empty<Option>(), Json];

    public Runs.Wanted Wanted(ParseResult given) => new(given.GetValue(Json), given.GetValue(Draws));

    public HttpSweeps Connect(ParseResult given, string? fallback = null) =>
        new(
            given.GetValue(Server) ?? fallback ?? Options.Variable("SDE_SERVER") ?? ApiOptions.DefaultUrl,
            _secrets.Token(given),
            _secrets.Certificates(given)?.Policy,
            Terminal.Messages.Note
        )
        {
            AccessOptions = _secrets.AsGiven(given),
        };
}
