using SdeCluster.Coordinator.Upkeep;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Services;

/// <summary>Asks the coordinator to start, change or delete sweeps.</summary>
internal sealed class SweepCommands(CoordinatorLink link, NodeServices services, NotifyRules notify)
{
    public async Task<SweepStatus> Submit(
        Submission submission,
        SweepHandling handling,
        CancellationToken cancellation
    ) => link.WithOutage(await new SweepIntake(link, services).Submit(submission, Allowed(handling), cancellation));

    public Task<SweepStatus> Handle(string sweep, SweepHandling handling, CancellationToken cancellation) =>
        link.AskStatus(
            new SweepRequest { Sweep = sweep, Handle = Allowed(handling).Pack() ?? new Handling() },
            cancellation
        );

    /// <summary>Returns once the deletion is on record. The rows go a moment later.</summary>
    public async Task Delete(string sweep, CancellationToken cancellation)
    {
        var identity = await link.IdentityOf(sweep, cancellation);
        if (identity is { Fingerprint: null, Generation: > 0 })
        {
            return;
        }

        var request = new SweepRequest
        {
            Sweep = sweep,
            Delete = new SweepDeleted { Generation = identity.Generation },
        };
        CoordinatorLink.Accepted(await link.Send(request, cancellation));
    }

    public Task<SweepStatus> Pause(string sweep, CancellationToken cancellation) =>
        link.AskStatus(new SweepRequest { Sweep = sweep, Pause = new SweepPaused() }, cancellation);

    public Task<SweepStatus> Cancel(string sweep, CancellationToken cancellation) =>
        link.AskStatus(new SweepRequest { Sweep = sweep, Cancel = new SweepCancelled() }, cancellation);

    public Task<SweepStatus> Resume(string sweep, Continuation continuation, CancellationToken cancellation) =>
        link.AskStatus(
            new SweepRequest
            {
                Sweep = sweep,
                Resume = new SweepResumed
                {
                    Iterations = continuation.Iterations ?? 0,
                    TimeLimitSeconds = continuation.Checked().TimeLimit ?? 0,
                },
            },
            cancellation
        );

    private SweepHandling Allowed(SweepHandling handling)
    {
        if (handling.Notify is { Length: > 0 } address)
        {
            notify.Checked(address);
        }

        return handling;
    }
}
