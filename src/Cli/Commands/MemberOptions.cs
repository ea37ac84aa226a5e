using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Coordinator.Api;
using SdeCluster.Hosting;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary>The options of a long-lived member of a cluster, and the rule that it leaves loopback only with TLS.</summary>
internal sealed class MemberOptions(bool coordinator)
{
    private readonly ProcessOptions _process = new(coordinator ? 0 : 1, localRun: false);
    private readonly Option<string?> _database = Options.Text(
        "--database",
        $"PostgreSQL, as postgres://USER:PASSWORD@HOST/NAME. Default: SDE_DATABASE, then {(coordinator ? "SQLite" : "what the coordinator uses")}.",
        "URL"
    );

    private readonly Option<string?> _bind = Options.Text(
        "--bind",
        $"Where to listen for other members. Default: {(coordinator ? $"127.0.0.1:{Endpoint.DefaultPort}" : "the address that leads to the coordinator, on a free port")}.",
        "HOST:PORT"
    );

    private readonly Option<string?> _advertise = Options.Text(
        "--advertise",
        "The address by which other members reach this one, if it differs from --bind.",
        "HOST:PORT"
    );

    private readonly Option<string?> _logFormat = Options.Text(
        "--log-format",
        "text, or json for an object a line. The log goes to standard error. Default: text.",
        "NAME"
    );

    private enum LogFormat
    {
        Text,
        Json,
    }

    public Option<bool> Insecure { get; } =
        Options.Flag(
            "--insecure-network",
            "Listen beyond loopback without TLS or a token. Anyone on the network can then control the cluster."
        );

    public SecretOptions Secrets { get; } = new();

    public IEnumerable<Option> All =>
        [_database, _bind, _advertise, Secrets.Certs, Insecure, _logFormat, .. _process.All];

    /// <summary>Runs a member with its log. In JSON, the error that ends it is a line of that log too.</summary>
    public async Task<int> Run(ParseResult given, Func<ServiceLog, Task> member)
    {
        var json = Names.ParseIfGiven<LogFormat>(_logFormat.Name, given.GetValue(_logFormat)) == LogFormat.Json;
        var log = new ServiceLog(Messages.Note, json);
        try
        {
            await member(log);
            return Signals.ServiceExitCode;
        }
        catch (Exception error) when (json && error is not OperationCanceledException)
        {
            log.Fail(Formats.Writing.ToolWords.Anywhere.Put(Inference.Messages.Message.Of(error)));
            return ExitCode.Of(error);
        }
    }

    public string? Database(ParseResult given) => given.GetValue(_database) ?? Options.Variable("SDE_DATABASE");

    public bool HasAddress(ParseResult given) => (given.GetValue(_bind) ?? given.GetValue(_advertise)) is not null;

    /// <param name="given">The command line.</param>
    /// <param name="log">Takes the actor system's log too, if that is asked for.</param>
    /// <param name="seed">The coordinator that a node joins.</param>
    public NodeOptions Read(ParseResult given, ServiceLog log, Endpoint? seed = null)
    {
        var port = coordinator ? Endpoint.DefaultPort : 0;
        var bind = given.GetValue(_bind) is { } address
            ? Endpoint.Parse(_bind.Name, address, port)
            : new(seed is null ? "127.0.0.1" : seed.LocalAddressTowards(), port);
        var advertise = given.GetValue(_advertise) is { } advertised
            ? Endpoint.Parse(_advertise.Name, advertised, bind.Port)
            : null;
        var certificates = Secrets.Certificates(given);
        var exposed = !AccessGuard.IsLoopback(bind.Host) || !AccessGuard.IsLoopback((advertise ?? bind).Host);
        SettingsRules.Require(
            !(exposed && coordinator && Database(given) is null),
            "Several machines need PostgreSQL: SQLite is one file, which they cannot safely share. Give --database, or leave out --bind and --advertise."
        );
        SettingsRules.Require(
            !exposed || certificates is not null || given.GetValue(Insecure),
            "Beyond loopback, members need mutual TLS. Make certificates with `sde certs DIR` and give --certs DIR, or accept the risk with --insecure-network."
        );
        SettingsRules.Require(
            (advertise ?? bind).Host is not ("0.0.0.0" or "::"),
            $"Others cannot connect to {(advertise ?? bind).Host}. Give --advertise with this machine's name or address."
        );
        SettingsRules.Require(
            advertise is not { Port: > 0 } || bind.Port > 0,
            "An advertised port must lead to a fixed one. Give --bind with a port too."
        );
        _ = certificates?.Node;
        var process = _process.Read(given);
        return process with
        {
            ActorLog = process.ActorLog is null ? null : log.Write,
            Coordinator = coordinator,
            Bind = bind,
            Advertise = advertise,
            Certificates = certificates,
        };
    }
}
