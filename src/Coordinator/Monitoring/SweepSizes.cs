using System.Diagnostics;
using SdeCluster.Protocol.Routing;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>What each sweep takes in the database. Measuring reads every row's id, so it is done only while someone is looking.</summary>
internal sealed class SweepSizes(SweepRows rows)
{
    // A measurement stays fresh for this many times as long as it took.
    private const int RestPerWork = 20;

    private static readonly TimeSpan s_answerWithin = TimeSpan.FromSeconds(1);

    private volatile Dictionary<SweepKey, long> _sizes = [];
    private Task<DateTimeOffset> _freshUntil = Task.FromResult(DateTimeOffset.MinValue);

    public long? Of(string key) => _sizes.TryGetValue(SweepKey.Parse(key), out var bytes) ? bytes : null;

    /// <summary>Never fails. If the database is slow or away, the earlier sizes stand.</summary>
    public async Task Refresh()
    {
        if (_freshUntil.IsFaulted || (_freshUntil.IsCompleted && _freshUntil.Result < DateTimeOffset.UtcNow))
        {
            _freshUntil = Measure();
        }

        await ((Task)_freshUntil).WaitAsync(s_answerWithin).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task<DateTimeOffset> Measure()
    {
        var clock = Stopwatch.StartNew();
        _sizes = await rows.Measure(CancellationToken.None).ConfigureAwait(false);
        return DateTimeOffset.UtcNow + (RestPerWork * clock.Elapsed);
    }
}
