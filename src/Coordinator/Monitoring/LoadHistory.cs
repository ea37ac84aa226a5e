using SdeCluster.Protocol;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>The cluster's load at a time, in Unix milliseconds.</summary>
internal sealed record LoadSample(long Time, double IterationsPerSecond, long MemoryBytes, long LargestMemoryBytes);

/// <summary>The load since this process began to lead. Old samples are merged as it fills, so it covers any time.</summary>
internal sealed class LoadHistory
{
    private const int MostSamples = 600;
    private const int MillisecondsBetweenSamples = 2000;

    private readonly List<LoadSample> _samples = [];

    public void Note(DateTimeOffset now, IReadOnlyCollection<NodeReport> reports)
    {
        var time = now.ToUnixTimeMilliseconds();
        lock (_samples)
        {
            if (reports.Count == 0 || (_samples is [.., var last] && time - last.Time < MillisecondsBetweenSamples))
            {
                return;
            }

            _samples.Add(
                new LoadSample(
                    time,
                    Math.Round(reports.Sum(report => report.IterationsPerSecond)),
                    reports.Sum(report => report.MemoryBytes),
                    reports.Max(report => report.MemoryBytes)
                )
            );
            if (_samples.Count > MostSamples)
            {
                Thin(time);
            }
        }
    }

    public List<LoadSample> Samples()
    {
        lock (_samples)
        {
            return [.. _samples];
        }
    }

    // The neighbours that are closest for their age become one, so detail fades evenly and no stretch is lost.
    private void Thin(long now)
    {
        var first = Enumerable
            .Range(0, _samples.Count - 1)
            .MinBy(i => (double)(_samples[i + 1].Time - _samples[i].Time) / (now - _samples[i].Time));
        var earlier = _samples[first];
        var later = _samples[first + 1];
        _samples.RemoveAt(first + 1);
        _samples[first] = new LoadSample(
            earlier.Time,
            Math.Round((earlier.IterationsPerSecond + later.IterationsPerSecond) / 2),
            Math.Max(earlier.MemoryBytes, later.MemoryBytes),
            Math.Max(earlier.LargestMemoryBytes, later.LargestMemoryBytes)
        );
    }
}
