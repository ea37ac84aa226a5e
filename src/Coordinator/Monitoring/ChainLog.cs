using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Inference.Summaries;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>What is remembered of a chain that is on no node now.</summary>
internal sealed record ChainHistory(string Node, ChainProgress? Progress, int Stints, string? Error);

/// <summary>A bounded memory of the chains that have been on nodes since the coordinator started.</summary>
internal sealed class ChainLog
{
    private const int MostChains = 30_000;
    private const int MostStints = 1500;
    private const int MostSetbacks = 200;

    private readonly Dictionary<ChainKey, ChainHistory> _chains = [];
    private readonly Queue<ChainKey> _order = [];

    // Setbacks are rare and matter most, so a flood of short chains must not push them out.
    private readonly Queue<Stint> _stints = [];
    private readonly Queue<Stint> _setbacks = [];

    public IEnumerable<Stint> Stints => _stints.Concat(_setbacks);

    public static Stint StintOf(Lease lease, DateTimeOffset end, StintOutcome outcome) =>
        new(
            lease.Worker.Id,
            $"{lease.Work.Id}: {ModelSelection.Describe(lease.Key.Model.Id)}, chain {lease.Key.Replicate + 1}",
            lease.Granted.ToUnixTimeMilliseconds(),
            end.ToUnixTimeMilliseconds(),
            outcome
        );

    public ChainHistory? Of(ChainKey chain) => _chains.GetValueOrDefault(chain);

    /// <summary>Forgets the chains of sweeps that are no more.</summary>
    public void KeepOnly(Func<string, bool> isHeld)
    {
        var kept = _order.Where(chain => isHeld(chain.Model.Sweep)).Select(chain => (chain, _chains[chain])).ToList();
        _order.Clear();
        _chains.Clear();
        foreach (var (chain, history) in kept)
        {
            _order.Enqueue(chain);
            _chains[chain] = history;
        }
    }

    public void Note(Lease lease, DateTimeOffset end, StintOutcome outcome, string? error)
    {
        var isSetback = outcome is StintOutcome.Lost or StintOutcome.Failed;
        var queue = isSetback ? _setbacks : _stints;
        var most = isSetback ? MostSetbacks : MostStints;
        queue.Enqueue(StintOf(lease, end, outcome));
        if (queue.Count > most)
        {
            queue.Dequeue();
        }

        var before = Of(lease.Key);
        _chains[lease.Key] = new ChainHistory(
            lease.Worker.Id,
            lease.Progress is { Moves.Count: > 0 } ? lease.Progress : before?.Progress,
            (before?.Stints ?? 0) + 1,
            error ?? before?.Error
        );
        if (before is null)
        {
            _order.Enqueue(lease.Key);
            if (_order.Count > MostChains)
            {
                _chains.Remove(_order.Dequeue());
            }
        }
    }
}
