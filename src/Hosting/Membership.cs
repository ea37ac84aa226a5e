using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using Npgsql;
using SdeCluster.Coordinator;
using SdeCluster.Coordinator.Api;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using SdeCluster.Protocol;
using SdeCluster.Storage;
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
    private static readonly TimeSpan s_tryAgainAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan s_keepInTouchEvery = TimeSpan.FromSeconds(2);

    private readonly NodeOptions _options;
    private readonly IDatabase _database;
    private readonly ServiceLog _log;
    private readonly Admission _admission;
    private volatile ClusterNode? _node;
    private bool _everJoined;

    public Membership(NodeOptions options, IDatabase database, IEnumerable<Endpoint> seeds, ServiceLog log)
    {
        _options = options;
        _database = database;
        _log = log;
        _admission = new Admission(options, database, seeds, log);
    }

    internal ClusterNode Node => _node ?? throw new NotJoinedException();

    /// <summary>Runs until asked to stop, then checkpoints, hands over and leaves.</summary>
    public async Task Run(CancellationToken stopping)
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
            catch (PostgresException error) when (!_everJoined && !error.IsTransient)
            {
                throw new InvalidInputException(
                    $"{DatabaseName} refused: {error.MessageText}. Check --database.",
                    error
                );
            }
            catch (Exception error)
                when (error is NpgsqlException or SocketException or TimeoutException or AskTimeoutException)
            {
                _log.Repeating(
                    $"Cannot join yet: {error.Message.TrimEnd('.')}. The database is {DatabaseName}; if that is wrong from this machine, give --database. Still trying."
                );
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
        using var node = new ClusterNode(system, _options, _database, OnStorageFailure);
        await up.Task.WaitAsync(s_joinWithin, stopping);

        _node = node;
        _everJoined = true;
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

    private void OnStorageFailure(StorageException failure) =>
        _log.Repeating(
            $"The database failed: {failure.Message.TrimEnd('.')}. Nothing stored is lost, and work goes on once it answers and has room."
        );
}
