using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Coordinator.Api;
using SdeCluster.Hosting;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Storage.Databases;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde serve</c>: a coordinator and its HTTP API.</summary>
internal static class ServeCommand
{
    public static Command Create()
    {
        var urls = Options.List(
            "--urls",
            $"Where the API and the dashboard listen. Default: {ApiOptions.DefaultUrl}.",
            "URL"
        );
        var data = Options.Text(
            "--data",
            "The folder of the SQLite database, when there is no --database. Default: sde-data.",
            "DIR"
        );
        var member = new MemberOptions(coordinator: true);
        var command = new Command(
            "serve",
            "Run a coordinator with its HTTP API and dashboard. With PostgreSQL it accepts nodes, and finds the other coordinators."
        ).With([urls, data, member.Secrets.TokenFile, .. member.All]);
        command.SetAction(
            async (given, stopping) =>
            {
                var options = member.Read(given);
                var api = WebServer.Options(
                    given.GetValue(urls) is [_, ..] listed ? listed : [ApiOptions.DefaultUrl],
                    member.Secrets.Token(given),
                    options.Certificates,
                    given.GetValue(member.Insecure),
                    Messages.Warning
                );
                var address = member.Database(given);
                SettingsRules.Require(
                    address is null || given.GetValue(data) is null,
                    "--data is for SQLite. Leave it out with --database or SDE_DATABASE."
                );
                using var folder = address is null ? RunFolder.Lock(given.GetValue(data) ?? "sde-data") : null;
                using IDatabase database = folder is null
                    ? new PostgresDatabase(address)
                    : new SqliteDatabase(folder.Path);

                var log = new ServiceLog(Messages.Note);

                // On SQLite the port serves only to tell nodes why they cannot join, so a busy one is no reason to stop.
                var membership = new Membership(
                    database.Shared || member.HasAddress(given) || options.Bind.IsFreeOnLoopback()
                        ? options
                        : options with
                        {
                            Bind = options.Bind with { Port = 0 },
                        },
                    database,
                    [],
                    log
                );
                await using var server = await WebServer.Start(api, membership);
                log.Write($"Listening on {string.Join(" and ", server.Urls)}");
                await membership.Run(stopping);
                return Signals.ServiceExitCode;
            }
        );
        return command;
    }
}
