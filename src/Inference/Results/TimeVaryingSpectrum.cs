namespace SdeCluster.Inference.Results;

/// <summary>The log PSD on a grid of at most <see cref="SweepSettings.TimeSteps"/> times by 129 frequencies. Each table has a row for each time.</summary>
public sealed record TimeVaryingSpectrum
{
    /// <summary>The sample of each row, counted from 1.</summary>
    public required IReadOnlyList<int> Index { get; init; }

    /// <summary>The time of each row, if the series has times.</summary>
    public IReadOnlyList<string>? Time { get; init; }

    /// <summary>The frequency of each column.</summary>
    public required IReadOnlyList<double> Frequency { get; init; }

    /// <summary>The posterior mean.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> LogPsdMean { get; init; }

    /// <summary>The lower edge of the pointwise 95% band.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> Lower { get; init; }

    /// <summary>The upper edge of the pointwise 95% band.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> Upper { get; init; }

    /// <summary>The power in each band of the settings, at the same times.</summary>
    public IReadOnlyList<BandOverTime> Bands { get; init; } = [];

    /// <summary>The same for the lowest frequencies alone, and so more finely. Null unless something slow moves.</summary>
    public TimeVaryingSpectrum? Slow { get; init; }
}

/// <summary>The variance in a band of frequencies at each of some times, with its cycles.</summary>
/// <param name="Name">The band's name.</param>
/// <param name="Power">The posterior median, in the squared units of the transformed series.</param>
/// <param name="Lower">The start of its 95% interval.</param>
/// <param name="Upper">Its end.</param>
public sealed record BandOverTime(
    string Name,
    IReadOnlyList<double> Power,
    IReadOnlyList<double> Lower,
    IReadOnlyList<double> Upper
);
