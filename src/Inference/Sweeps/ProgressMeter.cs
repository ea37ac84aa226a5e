namespace SdeCluster.Inference.Sweeps;

/// <summary>Adds up the effort of a run's threads, and tells a caller of it. The series of a run come one after another.</summary>
internal sealed class ProgressMeter(IProgress<SweepProgress> listener, int seriesCount)
{
    private const int MillisecondsBetweenReports = 100;

    // The rest stands for assembling the result.
    private const double ShareOfSampling = 0.99;

    private readonly Lock _lock = new();
    private int _series;
    private int _round;
    private double _done;
    private double _foreseen;
    private double _fraction;
    private long _reportedAt;

    /// <param name="foreseen">The series' effort in all, with that of its earlier rounds.</param>
    public void BeginRound(double foreseen)
    {
        lock (_lock)
        {
            _round++;
            _foreseen = foreseen;
            Report(_done / _foreseen * ShareOfSampling);
        }
    }

    public void Add(double effort)
    {
        lock (_lock)
        {
            _done += effort;
            if (Environment.TickCount64 - _reportedAt >= MillisecondsBetweenReports)
            {
                Report(_done / _foreseen * ShareOfSampling);
            }
        }
    }

    public void EndSeries()
    {
        lock (_lock)
        {
            Report(1);
            _series++;
            _round = 0;
            _done = 0;
        }
    }

    private void Report(double shareOfSeries)
    {
        _fraction = Math.Max(_fraction, (_series + shareOfSeries) / seriesCount);
        _reportedAt = Environment.TickCount64;
        listener.Report(new SweepProgress(_fraction, _round, _series));
    }
}
