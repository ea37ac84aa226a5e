using System.CommandLine;
using SdeCluster.Cli.Runs;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde resume</c>: finishes or extends a run, here or on its cluster.</summary>
internal static class ResumeCommand
{
    public static Command Create()
    {
        var run = new Argument<string>("DIR")
        {
            Description = "The --out folder of the run; or, with --server, the id of a sweep.",
        };
        var iterations = Options.Whole(
            "--iterations",
            "Extend every chain to this many iterations in all; in rounds, those of the models with weight."
        );
        var timeLimit = new TimeLimitOption();
        var handling = new HandlingOptions();
        var (process, client) = (
            new ProcessOptions(),
            new ClientOptions(optional: true, "for a folder, where it ran; for an id, SDE_SERVER")
        );
        var command = new Command("resume", "Finish an interrupted or paused run, or extend a finished one.")
        {
            run,
        }.With([iterations, timeLimit.Option, client.Draws, .. process.All, .. client.All, .. handling.All]);
        command.SetAction(
            async (given, interrupted) =>
            {
                var (target, options, json, total) = (
                    given.GetRequiredValue(run),
                    process.Read(given),
                    given.GetValue(client.Json),
                    given.GetValue(iterations)
                );
                SettingsRules.Within(iterations.Name, total ?? 1, 1, SettingsRules.MostIterations);
                var continuation = timeLimit.Read(given) with { Iterations = total };
                var named = given.GetValue(client.Server) is not null;
                using var folder =
                    (named || Options.Variable("SDE_SERVER") is not null) && !RunFolder.Exists(target)
                        ? null
                        : RunFolder.Open(target);
                var (submission, record) = folder is null
                    ? (null, new())
                    : (folder.ReadSubmission(), RunRecord.Read(folder));
                var isLocal = folder is not null && record.Server is null;
                var asked = handling.Read(given, hasServer: !isLocal);
                if (isLocal)
                {
                    SettingsRules.Require(
                        !named && !given.GetValue(client.Detach),
                        $"The run in {target} is not on a server. Leave out --server and --detach."
                    );
                    return await LocalRun.Complete(
                        folder!,
                        submission!,
                        record,
                        continuation,
                        options,
                        client.Wanted(given),
                        interrupted
                    );
                }

                using var server = client.Connect(given, record.Server);
                if (submission is not null)
                {
                    await server.Submit(submission, asked with { Notify = null }, interrupted);
                }

                // An address that was given any sooner would be told of the end that the sweep is leaving.
                var status = await server.Resume(submission?.Id ?? target, continuation, interrupted);
                if (asked is not { Priority: null, Notify: null })
                {
                    status = await server.Handle(status.Id, asked, interrupted);
                }

                return folder is null || given.GetValue(client.Detach)
                    ? RemoteRun.Detach(server, status, json)
                    : await RemoteRun.Complete(server, status, folder, record, client.Wanted(given), interrupted);
            }
        );
        return command;
    }
}
