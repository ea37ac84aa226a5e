using System.Collections;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Sampling;

/// <summary>The labels of a series' samples, which still know the times that they show.</summary>
internal sealed class TimeLabels(SampleTime[] times) : IReadOnlyList<string>
{
    private readonly SampleTime[] times = times;

    public int Count => times.Length;

    public string this[int index] => times[index].Label;

    /// <summary>The times behind some labels, or null unless each shows one. Those that were stored as text are parsed.</summary>
    public static SampleTime[]? TimesOf(IReadOnlyList<string>? labels)
    {
        if (labels is TimeLabels known)
        {
            return known.times;
        }

        var parsed = labels?.Select(SampleTime.Parse).OfType<SampleTime>().ToArray();
        return parsed?.Length == labels?.Count ? parsed : null;
    }

    public IEnumerator<string> GetEnumerator() => times.Select(time => time.Label).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
