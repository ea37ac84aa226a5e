using System.Net.Sockets;
using System.Security.Cryptography;
using Akka.Actor;
using Akka.Cluster;
using Npgsql;
using SdeCluster.Coordinator;
using SdeCluster.Coordinator.Api;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using SdeCluster.Protocol;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Hosting;

/// <summary>
/// Keeps a long-lived process in its cluster. A member that has been downed can never come back, so each time that
/// happens the process starts a new actor system and joins afresh.
/// </summary>
public sealed class Membership
{
    private static readonly TimeSpan s_joinWithin = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan s_leaveWithin = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan s_lastEventsWithin = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan s_tryAgainAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan s_keepInTouchEvery = TimeSpan.FromSeconds(2);

    private readonly NodeOptions _options;
    private readonly IDatabase _database;
    private readonly ServiceLog _log;
    private readonly Admission _admission;
    private readonly TaskCompletionSource _firstJoined = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile ClusterNode? _node;

    public Membership(NodeOptions options, IDatabase database, IEnumerable<Endpoint> seeds, ServiceLog log)
    {
        _options = options;
        _database = database;
        _log = log;
        _admission = new Admission(options, database, seeds, log);
        Services = new CoordinatorServices(database, options.Upkeep, log.Write);
    }

    internal CoordinatorServices Services { get; }

    internal ClusterNode Node => _node ?? throw new NotJoinedException();

    /// <summary>Runs until asked to stop, then checkpoints, hands over and leaves.</summary>
    public async Task Run(CancellationToken stopping)
    {
        using var left = new CancellationTokenSource();
        var watching = Watch(left.Token);
        try
        {
            await Stay(stopping);
        }
        finally
        {
            await left.CancelAsync();
            await Task.WhenAny(watching, Task.Delay(s_lastEventsWithin, CancellationToken.None));
        }
    }

    // Until it has joined, the database may be the wrong one, or of a newer format, and must not be written.
    private async Task Watch(CancellationToken left)
    {
        await _firstJoined.Task.WaitAsync(left);
        await Task.WhenAll(
            Services.Database.KeepProbing(always: _options.Coordinator, left),
            _options.Coordinator ? Services.Events.KeepStoring(left) : Task.CompletedTask
        );
    }

    private async Task Stay(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            var system = CreateSystem();

            // Akka shuts a system down when an outgoing TLS handshake fails, even because the peer has just died.
            // Holding its first phase leaves that decision to this loop.
            var mayStop = new TaskCompletionSource<Akka.Done>(TaskCreationOptions.RunContinuationsAsynchronously);
            CoordinatedShutdown
                .Get(system)
                .AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "hold", () => mayStop.Task);
            try
            {
                await Live(system, stopping);
            }
            catch (OperationCanceledException) when (stopping.IsCancellationRequested) { }
            catch (Exception error) when (IsOfJoining(error))
            {
                await ReportOrGiveUp(error, stopping);
                await Task.Delay(s_tryAgainAfter, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            finally
            {
                _node = null;
                mayStop.SetResult(Akka.Done.Instance);
                await Task.WhenAny(system.Terminate(), Task.Delay(s_leaveWithin, CancellationToken.None));
            }
        }
    }

    private string DatabaseName => (_database as PostgresDatabase)?.Description ?? "SQLite";

    private static bool IsOfJoining(Exception error) =>
        error
            is NpgsqlException
                or SocketException
                or TimeoutException
                or AskTimeoutException
                or IOException
                or UnauthorizedAccessException
                or CryptographicException;

    // What has once worked may work again, but a first refusal is a mistake in the command.
    private async Task ReportOrGiveUp(Exception error, CancellationToken stopping)
    {
        var lasting = _database is PostgresDatabase { Address: not null } shared
            ? await shared.LastingCause(error, stopping)
            : null;
        if (lasting is not null && !_firstJoined.Task.IsCompleted)
        {
            throw new InvalidInputException($"{DatabaseName} {lasting}. Check --database.", error);
        }

        _log.Repeating(
            lasting is null
                ? $"Cannot join yet: {error.Message.TrimEnd('.')}. The database is {DatabaseName}; if that is wrong from this machine, give --database. Still trying."
                : $"Cannot join yet: {DatabaseName} {lasting}. Still trying."
        );
    }

    private ActorSystem CreateSystem()
    {
        try
        {
            return NodeSystem.Create(_options, _database);
        }
        catch (Exception error) when (error.GetBaseException() is SocketException socket)
        {
            throw new InvalidInputException(
                $"Cannot listen for nodes on {_options.Bind}: {socket.Message}. Choose another --bind.",
                error
            );
        }
    }

    private async Task Live(ActorSystem system, CancellationToken stopping)
    {
        var cluster = Cluster.Get(system);
        var up = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var removed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        cluster.RegisterOnMemberUp(() => up.TrySetResult());
        cluster.RegisterOnMemberRemoved(() => removed.TrySetResult());
        var welcome = await _admission.Enter(system, stopping);
        using var node = new ClusterNode(system, _options, _database, Services, Services.Database.OnActorFailed);
        await up.Task.WaitAsync(s_joinWithin, stopping);

        _node = node;
        _firstJoined.TrySetResult();
        if (_options.Coordinator)
        {
            system.ActorOf(Props.Create(() => new DoorActor(welcome)), DoorActor.Name);
        }

        _log.Write(
            $"Joined the cluster as {Endpoint.Of(cluster.SelfAddress)}, with {Wording.Count(_options.Threads, "thread")}, sde {Compatibility.Version} and {DatabaseName}."
        );
        var ended = Task.WhenAny(removed.Task, system.WhenTerminated, Task.Delay(Timeout.Infinite, stopping));

        // A cluster whose last coordinator has left is still whole, but no coordinator will ever join it.
        while (!ended.IsCompleted && !cluster.IsTerminated && HasCoordinator(cluster))
        {
            // A database that is away is reported by the actors that need it.
            var round = Task.WhenAll(
                _admission.KeepInTouch(cluster, stopping),
                Task.Delay(s_keepInTouchEvery, stopping)
            );
            await Task.WhenAny(ended, round);
        }

        if (stopping.IsCancellationRequested)
        {
            _log.Write("Checkpointing and handing over.");
            await node.Drain();
        }
        else
        {
            _log.Write("Dropped from the cluster; joining again.");
        }
    }

    private static bool HasCoordinator(Cluster cluster) =>
        cluster.State.Members.Any(member => member.HasRole(CoordinatorHosting.Role));
}
