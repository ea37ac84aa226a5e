using Akka.Actor;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;

namespace SdeCluster.Coordinator.Services;

/// <summary>The coordinator cannot answer until its database does.</summary>
internal sealed class DatabaseAwayException(Outage outage) : Exception(outage.Description);

/// <summary>Asks the coordinator, wherever it runs.</summary>
/// <param name="coordinator">Its proxy.</param>
/// <param name="database">Tells an outage from a coordinator that is starting or moving.</param>
/// <param name="patience">How long a request waits for one that is.</param>
internal sealed class CoordinatorLink(IActorRef coordinator, DatabaseWatch database, TimeSpan patience)
{
    private static readonly TimeSpan s_askAgainAfter = TimeSpan.FromSeconds(2);

    public static Answer Accepted(Answer answer) =>
        answer.Refusal == Refusal.None ? answer : throw new RefusedException(answer.Refusal, answer.Text);

    public async Task<T> Ask<T>(object request, CancellationToken cancellation) =>
        Json.Read<T>(Accepted(await Send(request, cancellation)).Text);

    public Task<SweepIdentity> IdentityOf(string sweep, CancellationToken cancellation) =>
        Ask<SweepIdentity>(new Query { Subject = Query.Types.Subject.Identity, Sweep = sweep }, cancellation);

    /// <exception cref="RefusedException">No sweep has this id.</exception>
    public async Task<SweepIdentity> Held(string sweep, CancellationToken cancellation)
    {
        var identity = await IdentityOf(sweep, cancellation);
        return identity.Fingerprint is null
            ? throw new RefusedException(Refusal.NotFound, SweepRules.NotFound(sweep, identity.Generation).Text)
            : identity;
    }

    public async Task<SweepStatus> AskStatus(object request, CancellationToken cancellation) =>
        WithOutage(await Ask<SweepStatus>(request, cancellation));

    /// <summary>No chain gets far without the database, so no time can be foreseen.</summary>
    public SweepStatus WithOutage(SweepStatus status) =>
        database.Outage is { } outage ? status with { DatabaseOutage = outage, SecondsLeft = null } : status;

    // Requests are lost while the singleton moves or restarts.
    public async Task<Answer> Send(object request, CancellationToken cancellation)
    {
        for (var waited = s_askAgainAfter; ; waited += s_askAgainAfter)
        {
            try
            {
                return await coordinator.Ask<Answer>(request, s_askAgainAfter, cancellation);
            }
            catch (AskTimeoutException) when (database.Outage is { } outage)
            {
                throw new DatabaseAwayException(outage);
            }
            catch (AskTimeoutException) when (waited < patience)
            {
                // Every request is safe to repeat.
            }
        }
    }
}
