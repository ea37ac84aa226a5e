using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Sampling;

/// <summary>A series on its even grid, oldest first, from its first value to its last.</summary>
/// <param name="Values">The samples, with NaN in the gaps.</param>
/// <param name="Rate">Samples per unit of time, if known.</param>
/// <param name="Unit">That unit, if known.</param>
internal sealed record GridSeries(double[] Values, double? Rate, string? Unit)
{
    /// <summary>The time of a sample, if the file has times. It is found only for the samples that are kept.</summary>
    public Func<int, SampleTime>? Time { get; init; }

    /// <summary>For a series without times, how many of the file's samples come before its first.</summary>
    public int Leading { get; init; }

    /// <summary>Whether the <see cref="Stretch"/> was cut from the rows, before they were put on the grid.</summary>
    public bool IsCut { get; init; }

    /// <summary>After resampling, the highest frequency to trust, in cycles a sample.</summary>
    public double? TrustedUpTo { get; init; }
}
