using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Kind = SdeCluster.Protocol.SweepRequest.KindOneofCase;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;

namespace SdeCluster.Coordinator.Sweeps;

/// <summary>Decides a client's request: an event, a refusal, or neither when the sweep is already as asked.</summary>
internal static class SweepRules
{
    /// <param name="request">What is asked.</param>
    /// <param name="sweep">Null if the id is free.</param>
    /// <param name="generation">How many sweeps with the id have been deleted.</param>
    public static (SweepEvent? Event, Answer? Refusal) Decide(
        SweepRequest request,
        SweepLedger? sweep,
        int generation
    ) =>
        (request.KindCase, sweep?.State) switch
        {
            (Kind.Submit, null) when request.Submit.Generation != generation => Refuse(Refusal.Outdated, ""),
            (Kind.Submit, null) => (new SweepEvent { Submitted = request.Submit }, null),

            // A request that is repeated late must not take the id's next sweep.
            (Kind.Delete, _) when request.Delete.Generation < generation => (null, null),
            (_, null) => (null, NotFound(request.Sweep, generation)),
            (Kind.Delete, _) => (new SweepEvent { Deleted = new SweepDeleted { Generation = generation } }, null),
            (Kind.Submit, _) when request.Submit.Fingerprint != sweep!.Spec.Fingerprint => Refuse(
                Refusal.Conflict,
                $"A different sweep already has the id '{request.Sweep}'. Choose another id, or delete that sweep."
            ),
            (Kind.Submit, _) => (Handle(request.Submit.Handling, sweep!), null),
            (Kind.Handle, _) => (Handle(request.Handle, sweep!), null),
            (Kind.Pause, SweepState.Running) => (new SweepEvent { Paused = new SweepPaused() }, null),
            (Kind.Cancel, SweepState.Running or SweepState.Paused) => (
                new SweepEvent { Cancelled = new SweepCancelled() },
                null
            ),
            (Kind.Pause, not SweepState.Paused) or (Kind.Cancel, not SweepState.Cancelled) => Refuse(
                Refusal.Conflict,
                $"Sweep '{request.Sweep}' is already {Names.Of(sweep!.State)}."
            ),
            (Kind.Resume, _) => Resume(request.Resume, sweep!),
            _ => (null, null),
        };

    public static Answer NotFound(string sweep, int generation) =>
        new()
        {
            Refusal = Refusal.NotFound,
            Text =
                generation > 0
                    ? $"Sweep '{sweep}' has been deleted. Submit it again to run it anew."
                    : $"There is no sweep '{sweep}'. `sde list` shows the sweeps.",
        };

    private static SweepEvent? Handle(Handling? request, SweepLedger sweep)
    {
        var merged = sweep.Handling.Clone();
        merged.MergeFrom(request);
        return merged.Equals(sweep.Handling) ? null : new SweepEvent { HandlingChanged = merged };
    }

    private static (SweepEvent?, Answer?) Resume(SweepResumed request, SweepLedger sweep)
    {
        var iterations = request.Iterations;
        if (request.TimeLimitSeconds > 0 && sweep.Study is not null)
        {
            return Refuse(
                Refusal.Invalid,
                $"A study's scores would mislead if some fits were cut short. Leave out {Setting.TimeLimit}."
            );
        }

        if (iterations != 0 && (iterations < sweep.Settings.ChainLength || iterations > SettingsRules.MostIterations))
        {
            return Refuse(
                Refusal.Invalid,
                $"{Setting.Iterations} is the new total a chain, so it must be from {sweep.Settings.ChainLength} to {SettingsRules.MostIterations}, not {iterations}."
            );
        }

        var changesLimit =
            sweep.State == SweepState.Running && (request.TimeLimitSeconds > 0 || sweep.Deadline is not null);
        var changes =
            iterations > sweep.Settings.ChainLength
            || changesLimit
            || sweep.IsProvisional
            || sweep.State is SweepState.Paused or SweepState.Cancelled
            || sweep.HasFailures;
        if (!changes)
        {
            return (null, null);
        }

        // A pause stops the clock of a time limit, and does not lift it.
        const double Moment = 0.001;
        if (request.TimeLimitSeconds == 0 && sweep.SecondsLeftAtPause is { } left)
        {
            request = new SweepResumed(request) { TimeLimitSeconds = Math.Max(left, Moment) };
        }

        return (new SweepEvent { Resumed = request }, null);
    }

    private static (SweepEvent?, Answer?) Refuse(Refusal refusal, string reason) =>
        (null, new Answer { Refusal = refusal, Text = reason });
}
