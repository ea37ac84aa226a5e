using System.Collections.Immutable;
using System.Diagnostics;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Protocol.Routing;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Upkeep;

/// <summary>
/// Removes the rows of deleted sweeps. It takes only rows whose deletion is on record, so it is safe at any time and in
/// any process. It looks again after every start, so a crash leaves nothing for long. Only the coordinator's actor calls it.
/// </summary>
internal sealed class Janitor(SweepRows rows, ClusterLog events)
{
    // To compact a larger heap at once could hold up the cluster's heartbeats.
    private const long MostBytesCompacted = 500_000_000;

    // By then a deleted sweep's chains have stopped, or a stale node that has come back has written its last.
    private static readonly TimeSpan s_settleWithin = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan s_usualInterval = TimeSpan.FromHours(1);

    private Task<bool> _pass = Task.FromResult(true);
    private DateTimeOffset _next = DateTimeOffset.MinValue;
    private DateTimeOffset _unsettledUntil = DateTimeOffset.MinValue;
    private bool _hasFreedSpace = true;
    private bool _isFailing;

    public void OnDeleted(DateTimeOffset now)
    {
        _hasFreedSpace = true;
        _next = now;
        _unsettledUntil = now + s_settleWithin;
    }

    public void OnNodeJoined(DateTimeOffset now)
    {
        _unsettledUntil = now + s_settleWithin;
        _next = _next < _unsettledUntil ? _next : _unsettledUntil;
    }

    /// <param name="generations">For each id, how many of its sweeps have been deleted.</param>
    /// <param name="now">The time.</param>
    public void Review(ImmutableDictionary<string, int> generations, DateTimeOffset now)
    {
        if (!_pass.IsCompleted || generations.IsEmpty)
        {
            return;
        }

        if (_pass is not { IsCompletedSuccessfully: true, Result: true })
        {
            _pass = Task.FromResult(true);
            _hasFreedSpace = true;
            _next = now + s_settleWithin;
        }

        if (now >= _next)
        {
            _next = now < _unsettledUntil ? _unsettledUntil : now + s_usualInterval;
            var isSettled = now >= _unsettledUntil;
            _pass = Pass(generations, _hasFreedSpace, isSettled);
            _hasFreedSpace &= !isSettled;
        }
    }

    // An idle process makes no garbage, so the collector would never look at what the deleted sweeps held.
    private static void ReturnMemory()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) < MostBytesCompacted)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private async Task<bool> Pass(ImmutableDictionary<string, int> generations, bool hasFreedSpace, bool isSettled)
    {
        var clock = Stopwatch.StartNew();
        try
        {
            var sizes = await rows.Measure(CancellationToken.None).ConfigureAwait(false);
            List<SweepKey> deleted =
            [
                .. sizes.Keys.Where(key => key.Generation < generations.GetValueOrDefault(key.Id)),
            ];
            if (deleted.Count > 0 || hasFreedSpace)
            {
                await rows.Remove(deleted, CancellationToken.None).ConfigureAwait(false);
            }

            if (hasFreedSpace && isSettled)
            {
                ReturnMemory();
            }

            _isFailing = false;
        }
        catch (Exception error)
        {
            if (!_isFailing)
            {
                events.Note(
                    EventKind.Warning,
                    $"The rows of deleted sweeps could not be removed yet: {error.GetBaseException().Message.TrimEnd('.')}. Still trying."
                );
            }

            _isFailing = true;
        }

        // However fast sweeps are deleted, the database spends at most half of its time on this.
        await Task.Delay(clock.Elapsed).ConfigureAwait(false);
        return !_isFailing;
    }
}
