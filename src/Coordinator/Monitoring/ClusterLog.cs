using System.Threading.Channels;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>A cluster's story, as one process tells it. Each event is logged at once, and stored when the database allows.</summary>
/// <param name="store">Null if events last only as long as the process.</param>
/// <param name="log">Null for no log.</param>
internal sealed class ClusterLog(EventStore? store, Action<RecentEvent>? log)
{
    public const int MostRecent = 200;
    public const int MostKept = EventStore.MostKept;

    private const int LongestText = 1000;

    private static readonly TimeSpan s_readWithin = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan s_tryAgainAfter = TimeSpan.FromSeconds(1);

    private readonly Channel<bool> _news = Channel.CreateBounded<bool>(1);
    private readonly Queue<KeyedEvent> _unstored = [];
    private volatile List<KeyedEvent> _lastRead = [];
    private DateTimeOffset _latest;

    /// <param name="kind">What happened.</param>
    /// <param name="text">In words.</param>
    /// <param name="sweep">Its id.</param>
    /// <param name="node">Its address.</param>
    /// <param name="key">For an event that several coordinators witness, so that it is stored once.</param>
    public void Note(EventKind kind, string text, string? sweep = null, string? node = null, string? key = null)
    {
        // PostgreSQL refuses some control characters, and half of a surrogate pair.
        var plain = string.Concat(
            text.EnumerateRunes().Take(LongestText).Select(rune => System.Text.Rune.IsControl(rune) ? " " : $"{rune}")
        );
        RecentEvent e;
        lock (_unstored)
        {
            // Events are ordered by their times, so no two have the same.
            var now = DateTimeOffset.UtcNow;
            _latest = now > _latest.AddMicroseconds(1) ? now : _latest.AddMicroseconds(1);
            e = new RecentEvent(_latest, plain, kind) { Sweep = sweep, Node = node };
            _unstored.Enqueue(new KeyedEvent(key ?? $"{Guid.NewGuid():N}", e));
            if (_unstored.Count > MostKept)
            {
                _unstored.Dequeue();
            }
        }

        log?.Invoke(e);
        _news.Writer.TryWrite(true);
    }

    /// <summary>The latest first. Without the database, they are those that were last read and this process's own since.</summary>
    public async Task<List<RecentEvent>> Latest(int count, bool asksDatabase, CancellationToken cancellation)
    {
        var own = Unstored();
        var stored = _lastRead;
        if (store is not null && asksDatabase)
        {
            var reading = store.Latest(Math.Max(count, MostRecent), cancellation).WaitAsync(s_readWithin, cancellation);
            await ((Task)reading).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            stored = reading.IsCompletedSuccessfully ? await reading : stored;
            _lastRead = [.. stored.Take(MostRecent)];
        }

        var all = stored.Concat(own).DistinctBy(keyed => keyed.Key).Select(keyed => keyed.Event);
        return [.. all.OrderByDescending(e => e.Time).Take(count)];
    }

    /// <summary>Stores events as they come, and once more when it is stopped.</summary>
    public async Task KeepStoring(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            var next = await TryStore()
                ? _news.Reader.ReadAsync(stopping).AsTask()
                : Task.Delay(s_tryAgainAfter, stopping);
            await next.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await TryStore();
    }

    private List<KeyedEvent> Unstored()
    {
        lock (_unstored)
        {
            return [.. _unstored];
        }
    }

    // A database that is away is reported by its watch.
    private async Task<bool> TryStore()
    {
        var events = Unstored();
        var storing = store!.Add(events, CancellationToken.None);
        await storing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!storing.IsCompletedSuccessfully || events.Count == 0)
        {
            return storing.IsCompletedSuccessfully;
        }

        _lastRead = [.. Enumerable.Reverse(events).Concat(_lastRead).Take(MostRecent)];
        lock (_unstored)
        {
            while (_unstored.TryPeek(out var oldest) && oldest.Event.Time <= events[^1].Event.Time)
            {
                _unstored.Dequeue();
            }
        }

        return true;
    }
}
