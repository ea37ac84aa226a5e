using System.CommandLine;
using SdeCluster.Cli.Runs;
using SdeCluster.Cli.Terminal;
using SdeCluster.Coordinator.Api;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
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
    /// <param name="submission">The sweep, with any id.</param>
    /// <param name="settingsAsReleased">The settings that this command would have had with the first release's defaults.</param>
    /// <param name="record">How the inputs were read.</param>
    /// <param name="interrupted">Ctrl-C.</param>
    public async Task<int> Launch(
        ParseResult given,
        Submission submission,
        Func<SweepSettings> settingsAsReleased,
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
        submission = (submission with { Id = given.GetValue(_id) ?? "local" }).Checked();
        submission = server is not null && given.GetValue(_id) is null ? submission.WithContentId() : submission;

        // A detached sweep needs no folder, and an unreachable server should leave none behind.
        await (server?.Cluster(interrupted) ?? Task.CompletedTask);
        if (server is not null && given.GetValue(_id) is not null)
        {
            submission = await EarlierSweep(server, submission, settingsAsReleased, interrupted) ?? submission;
        }

        using var folder =
            detach && given.GetValue(_output.Folder) is null ? null : _output.Claim(given, submission, server?.Address);
        (Notes ?? record.Inputs).ToList().ForEach(Messages.Note);
        if (submission.Joint)
        {
            Messages.Note($"Finding the changes that the {submission.Series.Count} channels share.");
        }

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

    /// <summary>
    /// The sweep that this same command started before a default changed, if the server has it under the id. The
    /// server cannot tell, since it is sent every setting and not the command.
    /// </summary>
    private static async Task<Submission?> EarlierSweep(
        HttpSweeps server,
        Submission submission,
        Func<SweepSettings> settingsAsReleased,
        CancellationToken interrupted
    )
    {
        try
        {
            var asReleased = submission with
            {
                FormatVersion = Submission.FirstFormat,
                Settings = settingsAsReleased(),
            };
            if (Json.Write(asReleased.Settings) == Json.Write(submission.Settings))
            {
                return null;
            }

            var recorded = await server.Input(submission.Id, interrupted);
            return asReleased.Matches(recorded.Fingerprint()) ? recorded : null;
        }
        catch (InvalidInputException)
        {
            // The id is free, or the release would have refused the command. Submitting reports any other refusal.
            return null;
        }
    }
}
