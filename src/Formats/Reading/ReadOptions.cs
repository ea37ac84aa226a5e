namespace SdeCluster.Formats.Reading;

/// <summary>What the user says about a file that the file does not say itself.</summary>
internal sealed record ReadOptions
{
    /// <summary>The column of the series: a name, in any case, or a number from 1.</summary>
    public string? Column { get; init; }

    /// <summary>Samples per unit of time, in place of the rate a time column gives.</summary>
    public double? Rate { get; init; }

    /// <summary>A number that stands for a missing value, such as -999.</summary>
    public double? MissingValue { get; init; }
}
