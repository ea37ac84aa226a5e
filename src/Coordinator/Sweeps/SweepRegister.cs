using System.Collections.Immutable;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Routing;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Sweeps;

/// <summary>Every sweep that the coordinator holds, and how many it has deleted under each id.</summary>
internal sealed class SweepRegister
{
    private readonly Dictionary<string, SweepLedger> _ledgers = [];
    private readonly Dictionary<string, SweepWork> _all = [];
    private readonly Dictionary<string, SweepWork> _active = [];
    private readonly HashSet<string> _unannounced = [];

    public IEnumerable<SweepLedger> Ledgers => _ledgers.Values;

    /// <summary>By id.</summary>
    public IReadOnlyDictionary<string, SweepWork> All => _all;

    /// <summary>Those that are not done, by key. Only these are looked at all the time, so that old sweeps cost nothing.</summary>
    public IReadOnlyDictionary<string, SweepWork> Active => _active;

    public IEnumerable<SweepWork> Unannounced => _unannounced.Select(id => _all[id]);

    /// <summary>For each id, how many of its sweeps have been deleted.</summary>
    public ImmutableDictionary<string, int> Generations { get; private set; } = [];

    public SweepLedger? LedgerOf(string id) => _ledgers.GetValueOrDefault(id);

    public bool Holds(string key) => LedgerOf(SweepKey.Parse(key).Id)?.Key == key;

    public SweepIdentity IdentityOf(string id) =>
        LedgerOf(id)?.Spec is { } spec
            ? new SweepIdentity(spec.Generation, spec.Fingerprint, spec.InputKey)
            : new SweepIdentity(Generations.GetValueOrDefault(id));

    /// <summary>The events that rebuild all this. A deletion comes before the sweep that took its id.</summary>
    public SweepHistory History()
    {
        var deletions = Generations.Select(entry => new SweepEvent
        {
            Sweep = entry.Key,
            Deleted = new SweepDeleted { Generation = entry.Value - 1 },
        });
        return new SweepHistory { Events = { deletions, _ledgers.Values.SelectMany(ledger => ledger.History) } };
    }

    /// <summary>Null if the sweep has been deleted, by this event or while this event waited to be stored.</summary>
    public SweepLedger? Apply(SweepEvent e)
    {
        if (e.Deleted is not null)
        {
            Remove(e.Sweep);
            Generations = Generations.SetItem(e.Sweep, e.Deleted.Generation + 1);
        }
        else if (e.Submitted is not null)
        {
            _ledgers[e.Sweep] = new SweepLedger(e);
        }

        if (LedgerOf(e.Sweep) is not { } ledger)
        {
            return null;
        }

        ledger.Apply(e);
        if (ledger.IsDone)
        {
            _active.Remove(ledger.Key);
        }

        _unannounced.Remove(ledger.Id);
        if (ledger.AwaitsAnnouncement)
        {
            _unannounced.Add(ledger.Id);
        }

        return ledger;
    }

    /// <summary>Works out afresh what remains to do in a sweep.</summary>
    public SweepWork Plan(SweepLedger ledger, long plan)
    {
        var work = new SweepWork(ledger, _all.GetValueOrDefault(ledger.Id)) { Plan = plan };
        _all[ledger.Id] = work;
        if (!ledger.IsDone)
        {
            _active[ledger.Key] = work;
        }

        return work;
    }

    private void Remove(string id)
    {
        if (_ledgers.Remove(id, out var ledger))
        {
            _all.Remove(id);
            _active.Remove(ledger.Key);
            _unannounced.Remove(id);
        }
    }
}
