using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>A series on its even grid, oldest first, from its first value to its last.</summary>
/// <param name="Values">The samples, with NaN in the gaps.</param>
/// <param name="Place">Its column or channel, for a message.</param>
/// <param name="Number">The number of that column, from 1.</param>
/// <param name="Name">The name of that column, if any.</param>
/// <param name="Trimmed">How many missing values were trimmed from its ends.</param>
internal sealed record RawSeries(double[] Values, string Place, int Number, string? Name, int Trimmed)
{
    /// <summary>For a series without times, how many of the file's samples come before its first.</summary>
    public int Leading { get; init; }

    public double? Rate { get; init; }

    public string? Unit { get; init; }

    public string[]? Times { get; init; }

    /// <summary>Whether <see cref="Setting.From"/> and <see cref="Setting.To"/> were applied to the rows, before they were put on the grid.</summary>
    public bool IsCut { get; init; }

    /// <summary>After resampling, the highest frequency to trust, in cycles a sample.</summary>
    public double? TrustedUpTo { get; init; }
}
