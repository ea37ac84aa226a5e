using SdeCluster.Formats.Reading;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>Knows whether the database serves this process, and tells of its going and its return.</summary>
internal sealed class DatabaseWatch(IDatabase database, ClusterLog events)
{
    private static readonly TimeSpan s_probeEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan s_answerWithin = TimeSpan.FromSeconds(10);

    // A full disk answers every probe, and fails only the actors. They try again more often than this.
    private static readonly TimeSpan s_quietAfterActors = TimeSpan.FromSeconds(6);

    private readonly Lock _lock = new();
    private volatile Outage? _outage;
    private volatile bool _isUnreachable;
    private DateTimeOffset _actorsFailed;

    public Outage? Outage => _outage;

    /// <summary>It fails even a probe. In a lesser outage, as on a full disk, some work can go on.</summary>
    public bool IsUnreachable => _isUnreachable;

    public void OnActorFailed(Exception cause)
    {
        lock (_lock)
        {
            _actorsFailed = DateTimeOffset.UtcNow;
        }

        OnFailed(cause);
    }

    /// <param name="always">A coordinator probes all the time. A node does only until the database is back.</param>
    /// <param name="stopping">Ends the watch.</param>
    public async Task KeepProbing(bool always, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(s_probeEvery, stopping);
                if (always || _outage is not null)
                {
                    await Probe(stopping).WaitAsync(s_answerWithin, stopping);
                    _isUnreachable = false;
                    OnAnswered();
                }
            }
            catch (Exception error)
            {
                if (!stopping.IsCancellationRequested)
                {
                    _isUnreachable = true;
                    OnFailed(error);
                }
            }
        }
    }

    private async Task Probe(CancellationToken stopping)
    {
        await using var connection = await database.Open(stopping);
        await connection.Execute("SELECT 1", [], stopping);
    }

    private void OnFailed(Exception error)
    {
        var cause = error is TimeoutException ? "it does not answer" : error.GetBaseException().Message.TrimEnd('.');
        lock (_lock)
        {
            if (_outage is null)
            {
                _outage = new Outage(DateTimeOffset.UtcNow, cause);
                events.Note(
                    EventKind.DatabaseFailed,
                    $"The database failed: {cause}. Nothing stored is lost, and work goes on once it answers and has room."
                );
            }
        }
    }

    private void OnAnswered()
    {
        lock (_lock)
        {
            var now = DateTimeOffset.UtcNow;
            if (_outage is { } outage && now - _actorsFailed > s_quietAfterActors)
            {
                _outage = null;
                var length = Wording.Duration((now - outage.Since).TotalSeconds);
                events.Note(EventKind.DatabaseReturned, $"The database is back, after {length}.");
            }
        }
    }
}
