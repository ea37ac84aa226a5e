namespace SdeCluster.Inference.Results;

/// <summary>What the mean does between its steps and turns.</summary>
public enum TrendShape
{
    /// <summary>It has no slope, but for any that its turns give it.</summary>
    None,

    /// <summary>It has a slope.</summary>
    Straight,

    /// <summary>It bends slowly.</summary>
    Smooth,
}

/// <summary>The mean of the transformed series, apart from its cycles. The spectra are of what it leaves.</summary>
public sealed record MeanSummary
{
    /// <summary>The shape that the evidence chose.</summary>
    public required TrendShape Shape { get; init; }

    /// <summary>The noise and the cycles are in proportion to the level to this power: 0, 0.5 or 1.</summary>
    public required double NoiseGrowth { get; init; }

    /// <summary>The effect of each of the series' regressors.</summary>
    public required IReadOnlyList<RegressorEffect> Regressors { get; init; }

    /// <summary>A step of this size in the middle of the series would be found 9 times in 10. Null if steps were not looked for.</summary>
    public double? SmallestStep { get; init; }

    /// <summary>Likewise, a change of the noise's power by this factor. Null if such changes were not searched for.</summary>
    public double? SmallestPowerRatio { get; init; }

    /// <summary>The samples at which the next three are given, from the first to the last. Between those they are straight.</summary>
    public required IReadOnlyList<int> Index { get; init; }

    /// <summary>The level with its steps, turns and trend, where every regressor is zero.</summary>
    public required IReadOnlyList<double> Trend { get; init; }

    /// <summary>The posterior standard deviation of the trend plus the regressors' effects, given the places of the changes.</summary>
    public required IReadOnlyList<double> TrendSd { get; init; }

    /// <summary>The size of the noise and the cycles, over their usual size. It is 1 unless they grow with the level.</summary>
    public required IReadOnlyList<double> Gain { get; init; }
}

/// <summary>What one unit of a regressor adds to the transformed series.</summary>
/// <param name="Name">The regressor's.</param>
/// <param name="Coefficient">The posterior mean.</param>
/// <param name="Lower">The start of the 95% interval.</param>
/// <param name="Upper">Its end.</param>
public sealed record RegressorEffect(string Name, double Coefficient, double Lower, double Upper);

/// <summary>A short burst or dropout. Its samples are kept out of the spectrum.</summary>
/// <param name="Start">The first sample, counted from 1 in the transformed series.</param>
/// <param name="End">The last.</param>
/// <param name="StartTime">The time of the first, if the series has times.</param>
/// <param name="EndTime">That of the last.</param>
/// <param name="Size">The root mean square of their departures from what was expected. It is negative if they are lower on average.</param>
/// <param name="Probability">That they are not the noise's own.</param>
public sealed record SeriesEvent(
    int Start,
    int End,
    string? StartTime,
    string? EndTime,
    double Size,
    double Probability
);
