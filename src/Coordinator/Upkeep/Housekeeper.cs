using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Formats.Reading;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Upkeep;

/// <summary>Sees to sweeps that have ended: announces them, deletes them when they expire, and has their rows removed.</summary>
internal sealed class Housekeeper(SweepRegister register, CoordinatorServices services, Recorder record)
{
    private const int MostExpiredAtOnce = 200;

    private readonly Announcer _announcer = new(services.Upkeep.Notify, services.Events);

    public Janitor Janitor { get; } = new(services.Rows, services.Events);

    public void Stop() => _announcer.Stop();

    public void Review(DateTimeOffset now)
    {
        Janitor.Review(register.Generations, now);
        foreach (var (id, announced) in _announcer.Review(register.Unannounced, now))
        {
            record(id, new SweepEvent { EndAnnounced = announced });
        }

        if (services.Upkeep.Retention is not { } retention)
        {
            return;
        }

        var oldestKept = now - retention;
        var expired = register.Ledgers.Where(ledger => ledger.Ended < oldestKept && !ledger.AwaitsAnnouncement);
        foreach (var ledger in expired.Take(MostExpiredAtOnce))
        {
            var text =
                $"Sweep {ledger.Id} was deleted: it ended more than {Wording.Duration(retention.TotalSeconds)} ago.";
            record(
                ledger.Id,
                new SweepEvent { Deleted = new SweepDeleted { Generation = ledger.Spec.Generation } },
                () => services.Events.Note(EventKind.SweepDeleted, text, ledger.Id)
            );
        }
    }
}
