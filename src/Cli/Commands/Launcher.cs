using System.CommandLine;
using SdeCluster.Cli.Runs;
using SdeCluster.Cli.Terminal;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Commands;

/// <summary>Starts a sweep here or on a cluster, by the options that say where.</summary>
internal sealed class Launcher
{
    private readonly OutputOptions _output = new();
    private readonly ProcessOptions _process = new();
    private readonly ClientOptions _client = new(optional: true);
    private readonly HandlingOptions _handling = new();
    private readonly TimeLimitOption _timeLimit = new();
    private readonly Option<string?> _id = Options.Text(
        "--id",
        "With --server: the sweep's id. Default: made from its content, so that repeating a command runs nothing twice.",
        "ID"
    );

    public IEnumerable<Option> OutputOptions => [.. _output.All, _client.Draws];

    /// <summary>A study does not take it.</summary>
    public Option TimeLimit => _timeLimit.Option;

    public IEnumerable<Option> PlaceOptions => [.. _process.All, .. _client.All, _id, .. _handling.All];

    /// <summary>How the inputs were read, for the terminal. If null, it gets the record's own lines.</summary>
    public IEnumerable<string>? Notes { get; set; }

    /// <param name="given">The command line.</param>
    /// <param name="submission">The sweep, with any id. Each of its series has been checked.</param>
    /// <param name="record">How the inputs were read.</param>
    /// <param name="interrupted">Ctrl-C.</param>
    public async Task<int> Launch(
        ParseResult given,
        Submission submission,
        RunRecord record,
        CancellationToken interrupted
    )
    {
        var (options, json, detach) = (
            _process.Read(given),
            given.GetValue(_client.Json),
            given.GetValue(_client.Detach)
        );
        var limit = _timeLimit.Read(given);
        using var server = given.GetValue(_client.Server) is null ? null : _client.Connect(given);
        SettingsRules.Require(
            server is not null || (!detach && given.GetValue(_id) is null),
            "--detach and --id need --server."
        );
        SettingsRules.Require(
            server is null || options.Dashboard is null,
            "A server has its own dashboard: open the --server address in a browser, and leave out --dashboard."
        );
        SettingsRules.Require(
            submission.Study is null || !given.GetValue(_client.Draws),
            "A study keeps scores, not draws. Leave out --draws."
        );
        var handling = _handling.Read(given, hasServer: server is not null);
        submission = (submission with { Id = given.GetValue(_id) ?? "local" }).Resolved();
        submission = server is not null && given.GetValue(_id) is null ? submission.WithContentId() : submission;

        // A detached sweep needs no folder, and an unreachable server should leave none behind.
        await (server?.Cluster(interrupted) ?? Task.CompletedTask);

        using var folder =
            detach && given.GetValue(_output.Folder) is null ? null : _output.Claim(given, submission, server?.Address);
        (Notes ?? record.Inputs).ToList().ForEach(Messages.Note);

        record = record with { Server = server?.Address };
        if (server is null)
        {
            return await LocalRun.Complete(
                folder!,
                submission,
                record,
                limit,
                options,
                _client.Wanted(given),
                interrupted
            );
        }

        var status = await server.Submit(submission, handling, interrupted);
        status = limit.TimeLimit is null ? status : await server.Resume(status.Id, limit, interrupted);
        return detach
            ? RemoteRun.Detach(server, status, json)
            : await RemoteRun.Complete(server, status, folder!, record, _client.Wanted(given), interrupted);
    }
}
