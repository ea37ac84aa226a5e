using System.CommandLine;
using SdeCluster.Coordinator.Api;
using SdeCluster.Hosting;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Storage.Databases;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde serve</c>: a coordinator and its HTTP API.</summary>
internal sealed class ServeCommand
{
    private readonly MemberOptions _member = new(coordinator: true);
    private readonly UpkeepFlags _upkeep = new();
    private readonly Option<string[]> _urls = Options.List(
        "--urls",
        $"Where the API and the dashboard listen. Default: {ApiOptions.DefaultUrl}.",
        "URL"
    );
    private readonly Option<string[]> _publicUrls = Options.List(
        "--public-url",
        "The address at which browsers reach the dashboard through a reverse proxy.",
        "URL"
    );
    private readonly Option<string?> _data = Options.Text(
        "--data",
        "The folder of the SQLite database, when there is no --database. Default: sde-data.",
        "DIR"
    );

    public static Command Create()
    {
        var serve = new ServeCommand();
        var member = serve._member;
        var command = new Command(
            "serve",
            "Run a coordinator with its HTTP API and dashboard. With PostgreSQL it accepts nodes, and finds the other coordinators."
        ).With([
            serve._urls,
            serve._publicUrls,
            serve._data,
            .. serve._upkeep.All,
            member.Secrets.TokenFile,
            .. member.All,
        ]);
        command.SetAction((given, stopping) => member.Run(given, log => serve.Run(given, log, stopping)));
        return command;
    }

    private async Task Run(ParseResult given, ServiceLog log, CancellationToken stopping)
    {
        var options = _member.Read(given, log) with { Upkeep = _upkeep.Read(given) };
        var api = ReadApi(given, options, log);
        var address = _member.Database(given);
        SettingsRules.Require(
            address is null || given.GetValue(_data) is null,
            "--data is for SQLite. Leave it out with --database or SDE_DATABASE."
        );
        using var folder = address is null ? RunFolder.Lock(given.GetValue(_data) ?? "sde-data") : null;
        using IDatabase database = folder is null ? new PostgresDatabase(address) : new SqliteDatabase(folder.Path);

        // On SQLite the port serves only to tell nodes why they cannot join, so a busy one is no reason to stop.
        if (!database.Shared && !_member.HasAddress(given) && !options.Bind.IsFreeOnLoopback())
        {
            options = options with { Bind = options.Bind with { Port = 0 } };
        }

        var membership = new Membership(options, database, [], log);
        await using var server = await WebServer.Start(api, membership);
        log.Write($"Listening on {string.Join(" and ", server.Urls)}");
        await membership.Run(stopping);
    }

    private ApiOptions ReadApi(ParseResult given, NodeOptions options, ServiceLog log)
    {
        var insecure = given.GetValue(_member.Insecure);
        var api = WebServer.Options(
            given.GetValue(_urls) is [_, ..] listed ? listed : [ApiOptions.DefaultUrl],
            _member.Secrets.Token(given),
            options.Certificates,
            insecure,
            log.Warn
        );
        return WebServer.BehindProxy(api, given.GetValue(_publicUrls) ?? [], insecure);
    }
}
