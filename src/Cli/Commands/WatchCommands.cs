using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde list</c>, <c>status</c> and <c>events</c>. They change nothing, and do not wait for a database that is away.</summary>
internal static class WatchCommands
{
    public static IEnumerable<Command> Create() => [List(), Status(), Events()];

    private static Command Watching(Command command, Func<ClientCommand, Task> action) =>
        ClientCommand.Of(command, call =>
        {
            call.Server.WaitsForDatabase = false;
            return action(call);
        });

    private static Command List()
    {
        var search = Options.Text(
            "--search",
            "Only sweeps with these words in their id, name, submitter or state.",
            "WORDS"
        );
        var sort = Options.Text("--sort", $"One of: {Names.All<SweepOrder>()}. Default: submitted.", "NAME");
        var reverse = Options.Flag("--reverse", "Sort text from Z, and times and numbers from the smallest.");
        var offset = Options.Whole("--offset", "Skip this many.");
        var limit = Options.Whole("--limit", "List at most this many. Default: all.");
        var command = new Command("list", "List a cluster's sweeps.").With(search, sort, reverse, offset, limit);
        return Watching(command, async call =>
        {
            var listing = new SweepListing
            {
                Search = call.Given.GetValue(search),
                Sort = Names.ParseIfGiven<SweepOrder>(sort.Name, call.Given.GetValue(sort)) ?? SweepOrder.Submitted,
                Reverse = call.Given.GetValue(reverse),
                Offset = call.Given.GetValue(offset) ?? 0,
                Limit = call.Given.GetValue(limit),
            };
            var sweeps = await call.Server.List(listing, call.Stop);
            call.Show(sweeps, StatusText.Table);
            if (sweeps is [{ DatabaseOutage: { } outage }, ..])
            {
                Messages.Warning(outage.Description);
            }
        });
    }

    private static Command Status()
    {
        var id = new Argument<string?>("ID")
        {
            Description = "The sweep. Without it, the nodes are shown.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        return Watching(new Command("status", "Show a sweep's progress, or the cluster's nodes.") { id }, async call =>
        {
            if (call.Given.GetValue(id) is { } sweep)
            {
                call.Show(await call.Server.Status(sweep, call.Stop), StatusText.Lines);
            }
            else
            {
                call.Show(await call.Server.Cluster(call.Stop), StatusText.Table);
            }
        });
    }

    private static Command Events()
    {
        var limit = Options.Whole(
            "--limit",
            $"How many of the latest, up to {ClusterLog.MostKept}. Default: {ClusterLog.MostRecent}."
        );
        var command = new Command("events", "Tell what has happened on a cluster, the latest last.").With(limit);
        return Watching(command, async call =>
        {
            var events = await call.Server.Events(call.Given.GetValue(limit), call.Stop);
            call.Show(events.Reverse().ToList(), all => all.Select(e => e.Line));
        });
    }
}
