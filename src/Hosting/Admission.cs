using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using SdeCluster.Coordinator;
using SdeCluster.Inference;
using SdeCluster.Protocol;
using SdeCluster.Storage;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Hosting;

/// <summary>How a process gets into a cluster: it founds one, or greets a coordinator and joins it.</summary>
internal sealed class Admission(NodeOptions options, IDatabase database, IEnumerable<Endpoint> seeds, ServiceLog log)
{
    private static readonly TimeSpan s_answerWithin = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan s_tryAgainAfter = TimeSpan.FromMilliseconds(500);

    // Processes that start together miss each other at first, which needs no advice.
    private static readonly TimeSpan s_adviseAfter = s_answerWithin * 1.5;

    private readonly HashSet<Endpoint> _coordinators = [.. seeds];
    private bool _wasAdmitted;

    /// <summary>Starts joining, and returns what this process would tell others that greet it.</summary>
    /// <exception cref="InvalidInputException">It is refused, and trying again would not help.</exception>
    public async Task<Welcome> Enter(ActorSystem system, CancellationToken stopping)
    {
        if (database is not PostgresDatabase shared)
        {
            ClusterNode.Found(system);
            return new Welcome
            {
                Refusal =
                    "This coordinator keeps its data in SQLite, a file that other machines cannot safely share. Start it with --database to use PostgreSQL and accept nodes.",
            };
        }

        var cluster = Cluster.Get(system);
        var self = Endpoint.Of(cluster.SelfAddress);
        if (options.Coordinator)
        {
            await shared.SetUp(() => Tables.Create(system), stopping);
        }

        var waiting = Stopwatch.StartNew();
        while (true)
        {
            if (options.Coordinator)
            {
                var roll = await shared.Coordinators(stopping);
                _coordinators.UnionWith(
                    roll.Select(address => Endpoint.Parse("sde_coordinators", address, Endpoint.DefaultPort))
                );
            }

            var identity = options.Coordinator ? await shared.Identity(stopping) : null;
            List<Endpoint> others = [.. _coordinators.Where(other => other != self)];
            var greeting = await Greet(system, others, stopping);
            if (greeting is not null && !IsOfAnotherDatabase(greeting.Welcome, identity))
            {
                await Accept(greeting.Host, greeting.Welcome, shared, stopping);
                cluster.Join(greeting.Host.From(system));
                break;
            }

            if (options.Coordinator && await shared.TryClaim(self.ToString(), stopping))
            {
                ClusterNode.Found(system);
                break;
            }

            log.Repeating(DescribeWait(others, waiting.Elapsed));
            await Task.Delay(s_tryAgainAfter, stopping);
        }

        _wasAdmitted = true;
        var mayShare = options.Certificates is not null || string.IsNullOrEmpty(shared.Address!.Password);
        return new Welcome
        {
            DatabaseId = await shared.Identity(stopping),
            Database = mayShare ? shared.Address!.ConnectionString : "",
        };
    }

    /// <summary>Keeps a member findable, and able to find the others again. Called every few seconds.</summary>
    public async Task KeepInTouch(Cluster cluster, CancellationToken stopping)
    {
        var coordinators = cluster.State.Members.Where(member => member.HasRole(CoordinatorHosting.Role));
        _coordinators.UnionWith(coordinators.Select(member => Endpoint.Of(member.Address)));
        if (options.Coordinator && database is PostgresDatabase shared)
        {
            await shared.Sign(Endpoint.Of(cluster.SelfAddress).ToString(), stopping);
        }
    }

    // A restored copy of a database lists the coordinators of its original, which are not this one's peers.
    private static bool IsOfAnotherDatabase(Welcome welcome, string? ownIdentity) =>
        ownIdentity is not null && welcome.Refusal == "" && welcome.DatabaseId != ownIdentity;

    /// <summary>The first answer, or null if no host answers in time.</summary>
    private static async Task<Greeting?> Greet(ActorSystem system, List<Endpoint> hosts, CancellationToken stopping)
    {
        var greetings = hosts.Select(async host =>
        {
            var door = system.ActorSelection(new RootActorPath(host.From(system)) / "user" / DoorActor.Name);
            var welcome = await door.Ask<Welcome>(Compatibility.Hello, s_answerWithin, stopping);
            return new Greeting(host, welcome);
        });
        await foreach (var greeting in Task.WhenEach(greetings))
        {
            if (greeting.IsCompletedSuccessfully)
            {
                return await greeting;
            }
        }

        return null;
    }

    private static async Task Accept(
        Endpoint host,
        Welcome welcome,
        PostgresDatabase shared,
        CancellationToken stopping
    )
    {
        if (welcome.Refusal != "")
        {
            throw new InvalidInputException($"{host} refused this process. {welcome.Refusal}");
        }

        if (shared.Address is null)
        {
            if (welcome.Database == "")
            {
                throw new InvalidInputException(
                    $"{host} will not send its database password without TLS. Give this node --database or SDE_DATABASE, or give both --certs."
                );
            }

            shared.Use(welcome.Database);
        }

        if (await shared.Identity(stopping) != welcome.DatabaseId)
        {
            throw new InvalidInputException(
                $"{shared.Description} is not the database that {host} uses. Give every process the same --database."
            );
        }
    }

    private string DescribeWait(List<Endpoint> others, TimeSpan waited)
    {
        if (others.Count == 0 || waited < s_adviseAfter)
        {
            return "Waiting for a coordinator to answer.";
        }

        var trouble = $"No coordinator answers at {string.Join(", ", others)}; still trying.";
        return _wasAdmitted
            ? trouble
            : $"{trouble} Check that this is the address it advertises, and that both sides have the same --certs, or neither has any.";
    }

    private sealed record Greeting(Endpoint Host, Welcome Welcome);
}
