namespace SdeCluster.Coordinator.Sweeps;

/// <summary>
/// Decides when a sweep's progress is recorded. Only what is recorded is shown, so it cannot fall when another
/// coordinator takes over and has yet to hear from the chains.
/// </summary>
internal sealed class ProgressMarks(double recorded)
{
    private const double SmallestShare = 0.001;

    private static readonly TimeSpan s_longestWait = TimeSpan.FromSeconds(10);

    private double _marked = recorded;
    private DateTimeOffset _markedAt = DateTimeOffset.MinValue;
    private bool _hasMoved = true;
    private bool _wentBack;

    public void OnMoved() => _hasMoved = true;

    /// <summary>Work has truly been lost, so the next mark may be lower.</summary>
    public void OnWentBack() => _wentBack = true;

    /// <summary>The effort to record now, if any.</summary>
    public double? Due(DateTimeOffset now, Func<(double Done, double Foreseen)> effort)
    {
        if (!_hasMoved)
        {
            return null;
        }

        var (done, foreseen) = effort();
        var gained = done - _marked;
        var isDue = _wentBack || gained >= SmallestShare * foreseen || (gained > 0 && now - _markedAt > s_longestWait);
        _hasMoved = !isDue && gained > 0;
        if (!isDue)
        {
            return null;
        }

        _marked = done;
        _markedAt = now;
        _wentBack = false;
        return done;
    }
}
