using System.CommandLine;
using SdeCluster.Protocol;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Commands;

/// <summary>The options that choose the output folder.</summary>
internal sealed class OutputOptions
{
    private readonly Option<bool> _overwrite = Options.Flag(
        "--overwrite",
        "Replace the run that is already in that folder."
    );

    public Option<string?> Folder { get; } =
        Options.Text("--out", "The folder for the results. Default: a new one named after the sweep.", "DIR");

    public IEnumerable<Option> All => [Folder, _overwrite];

    /// <param name="given">The command line.</param>
    /// <param name="submission">The sweep whose results will go there.</param>
    /// <param name="server">The coordinator that holds the sweep, if it is not this process.</param>
    public RunFolder Claim(ParseResult given, Submission submission, string? server)
    {
        var path = given.GetValue(Folder);
        if (
            server is not null
            && path is not null
            && !given.GetValue(_overwrite)
            && RunFolder.AwaitsResults(path, submission)
        )
        {
            return RunFolder.Open(path);
        }

        var folder = RunFolder.Create(path, submission, given.GetValue(_overwrite));
        new RunRecord { Server = server }.Write(folder);
        return folder;
    }
}
