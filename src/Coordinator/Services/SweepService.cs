using Akka.Actor;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Services;

/// <summary>The ways to a cluster's sweeps from inside one of its processes.</summary>
internal sealed class SweepService : ISweeps
{
    /// <param name="coordinator">Its proxy.</param>
    /// <param name="services">This node's.</param>
    /// <param name="process">What outlives this node's actors.</param>
    /// <param name="patience">How long a request waits for a coordinator that is starting or moving.</param>
    public SweepService(IActorRef coordinator, NodeServices services, CoordinatorServices process, TimeSpan patience)
    {
        var link = new CoordinatorLink(coordinator, process.Database, patience);
        Commands = new SweepCommands(link, services, process.Upkeep.Notify);
        Queries = new SweepQueries(link, process);
        Store = new SweepStore(link, services);
    }

    public SweepCommands Commands { get; }

    public SweepQueries Queries { get; }

    public SweepStore Store { get; }

    public ISweepResults Results => Store;

    public Task<SweepStatus> Submit(Submission submission, CancellationToken cancellation) =>
        Commands.Submit(submission, default, cancellation);

    public Task<SweepStatus> Status(string sweep, CancellationToken cancellation) =>
        Queries.Status(sweep, cancellation);

    public Task<SweepStatus> Resume(string sweep, Continuation continuation, CancellationToken cancellation) =>
        Commands.Resume(sweep, continuation, cancellation);
}
