namespace SdeCluster.Coordinator.Sweeps;

/// <summary>How fast a sweep has worked over the last minute in which someone was watching.</summary>
internal sealed class Pace
{
    // It is sampled at most once a second, and judged once it spans half a second.
    private const int MostSamples = 60;
    private const double SecondsBetweenSamples = 1;
    private const double FewestSeconds = 0.5;

    private readonly Queue<(DateTimeOffset Time, double Done)> _samples = [];

    /// <summary>Until the work that is foreseen is done, or the deadline if that is sooner. Null while it cannot be told.</summary>
    public double? SecondsLeft(DateTimeOffset now, double done, double foreseen, DateTimeOffset? deadline)
    {
        var sampleDue = _samples.Count == 0 || (now - _samples.Last().Time).TotalSeconds >= SecondsBetweenSamples;
        if (done > 0 && sampleDue)
        {
            _samples.Enqueue((now, done));
        }

        while (_samples.Count > MostSamples)
        {
            _samples.Dequeue();
        }

        if (!_samples.TryPeek(out var first))
        {
            return null;
        }

        var seconds = (now - first.Time).TotalSeconds;
        var gained = done - first.Done;
        var allowed = Math.Max(0, (deadline - now)?.TotalSeconds ?? double.PositiveInfinity);
        return gained > 0 && seconds >= FewestSeconds ? Math.Min((foreseen - done) * seconds / gained, allowed) : null;
    }
}
