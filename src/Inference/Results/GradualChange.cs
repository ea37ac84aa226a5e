namespace SdeCluster.Inference.Results;

/// <summary>What moves in a gradual change.</summary>
public enum Moving
{
    /// <summary>The noise's variance.</summary>
    Power,

    /// <summary>The frequency of one of the noise's peaks.</summary>
    PeakFrequency,

    /// <summary>The noise's variance in one band.</summary>
    BandPower,

    /// <summary>A cycle's frequency.</summary>
    CycleFrequency,

    /// <summary>A cycle's amplitude.</summary>
    CycleAmplitude,

    /// <summary>A cycle's phase, in radians ahead of a steady one.</summary>
    CyclePhase,
}

/// <summary>One quantity's move between its extremes, the earlier first. Intervals are 95%, and units are the user's.</summary>
/// <param name="What">The quantity.</param>
/// <param name="From">Its value at the earlier extreme.</param>
/// <param name="FromLower">The start of that value's interval.</param>
/// <param name="FromUpper">Its end.</param>
/// <param name="To">Its value at the later extreme.</param>
/// <param name="ToLower">The start of that value's interval.</param>
/// <param name="ToUpper">Its end.</param>
/// <param name="Start">The sample at which a tenth of the move has been made, counted from 1.</param>
/// <param name="End">That at which nine tenths have.</param>
/// <param name="Swings">It also goes over half of the way back, before or after.</param>
public sealed record GradualChange(
    Moving What,
    double From,
    double FromLower,
    double FromUpper,
    double To,
    double ToLower,
    double ToUpper,
    int Start,
    int End,
    bool Swings
)
{
    /// <summary>The time of <see cref="Start"/>, if the series has times.</summary>
    public string? StartTime { get; init; }

    /// <summary>The time of <see cref="End"/>.</summary>
    public string? EndTime { get; init; }

    /// <summary>The cycle's place among the segment's, from 1. Null if it is the noise that moves.</summary>
    public int? Cycle { get; init; }

    /// <summary>The lowest frequency of the band, or of the peak or the cycle at any time. Null for the whole power.</summary>
    public double? Low { get; init; }

    /// <summary>The highest.</summary>
    public double? High { get; init; }
}

/// <summary>A noise that more likely drifts than not, over all the samples of its spectrum.</summary>
/// <param name="Index">Some of those samples, counted from 1.</param>
/// <param name="Power">The noise's variance at each.</param>
/// <param name="Lower">The start of its 95% interval.</param>
/// <param name="Upper">Its end.</param>
/// <param name="FinalLogPsd">The noise's log PSD at the last sample, at each of the segment's frequencies.</param>
public sealed record NoiseDrift(
    IReadOnlyList<int> Index,
    IReadOnlyList<double> Power,
    IReadOnlyList<double> Lower,
    IReadOnlyList<double> Upper,
    IReadOnlyList<double> FinalLogPsd
);

/// <summary>A cycle at up to 129 samples of its spectrum. Between those, each column is the cubic through the nearest four. Intervals are 95%.</summary>
public sealed record CycleTrack
{
    /// <summary>The samples, counted from 1.</summary>
    public required IReadOnlyList<int> Index { get; init; }

    /// <summary>Their times, if the series has times.</summary>
    public IReadOnlyList<string>? Time { get; init; }

    /// <summary>In cycles per unit of time.</summary>
    public required IReadOnlyList<double> Frequency { get; init; }

    /// <summary>The start of its interval.</summary>
    public required IReadOnlyList<double> FrequencyLower { get; init; }

    /// <summary>The end of its interval.</summary>
    public required IReadOnlyList<double> FrequencyUpper { get; init; }

    /// <summary>In the units of the transformed series, with any growth that comes from the level.</summary>
    public required IReadOnlyList<double> Amplitude { get; init; }

    /// <summary>The start of its interval.</summary>
    public required IReadOnlyList<double> AmplitudeLower { get; init; }

    /// <summary>The end of its interval.</summary>
    public required IReadOnlyList<double> AmplitudeUpper { get; init; }

    /// <summary>In radians. The line of harmonic k has k times this added to its angle.</summary>
    public required IReadOnlyList<double> Phase { get; init; }

    /// <summary>The posterior standard deviation of the fundamental's whole angle.</summary>
    public required IReadOnlyList<double> PhaseSd { get; init; }

    /// <summary>The log of what every line is multiplied by, beside any growth that comes from the level.</summary>
    public required IReadOnlyList<double> LogGain { get; init; }

    /// <summary>It has a path of its own, and does not just grow with the level.</summary>
    internal bool HasPath => Phase.Concat(LogGain).Any(value => value != 0);
}
