namespace SdeCluster.Inference.Results;

/// <summary>A waveform that repeats throughout a segment: one frequency and its harmonics. Intervals are 95%, given that it is there.</summary>
public sealed record SegmentCycle
{
    /// <summary>In units of time.</summary>
    public required double Period { get; init; }

    /// <summary>The start of its interval.</summary>
    public required double PeriodLower { get; init; }

    /// <summary>The end of its interval.</summary>
    public required double PeriodUpper { get; init; }

    /// <summary>In cycles per unit of time.</summary>
    public required double Frequency { get; init; }

    /// <summary>The start of its interval.</summary>
    public required double FrequencyLower { get; init; }

    /// <summary>The end of its interval.</summary>
    public required double FrequencyUpper { get; init; }

    /// <summary>Half the waveform's swing from its lowest to its highest, in the units of the transformed series.</summary>
    public required double Amplitude { get; init; }

    /// <summary>The start of its interval.</summary>
    public required double AmplitudeLower { get; init; }

    /// <summary>The end of its interval.</summary>
    public required double AmplitudeUpper { get; init; }

    /// <summary>That it is there, and not a peak of the noise. It is under 0.5 only for a period of the settings, which then has no lines.</summary>
    public required double Probability { get; init; }

    /// <summary>How many lines it has. A lone line is a cycle with one.</summary>
    public required int Harmonics { get; init; }

    /// <summary>Its period is one of the settings, or the calendar's day, week or year.</summary>
    public required bool IsKnown { get; init; }

    /// <summary>The probability that its frequency, phase or amplitude moves, from 0.5 a priori. The period's interval allows for that.</summary>
    public required double DriftProbability { get; init; }

    /// <summary>Its values at even steps through one period, of which the first is at <see cref="PhaseIndex"/>.</summary>
    public required IReadOnlyList<double> Waveform { get; init; }

    /// <summary>The middle sample of its spectrum.</summary>
    public required int PhaseIndex { get; init; }

    /// <summary>The time of that sample, if the series has times.</summary>
    public string? PhaseTime { get; init; }

    /// <summary>How it moves. Null if it is taken to be steady.</summary>
    public CycleTrack? Track { get; init; }
}

/// <summary>Lines of several cycles that are evenly spaced, as when one cycle modulates another.</summary>
/// <param name="Carrier">The frequency of the strongest.</param>
/// <param name="Spacing">The frequency from each to the next.</param>
/// <param name="Lines">How many there are.</param>
public sealed record Sidebands(double Carrier, double Spacing, int Lines);

/// <summary>What a filter lets through.</summary>
public enum FilterKind
{
    /// <summary>What is above its frequency.</summary>
    HighPass,

    /// <summary>What is below it.</summary>
    LowPass,

    /// <summary>All but its frequency.</summary>
    Notch,
}

/// <summary>A filter that the recording seems to have been through.</summary>
/// <param name="Kind">Its kind.</param>
/// <param name="Frequency">Where it leaves a quarter of the power, or the bottom of a notch.</param>
public sealed record SeeminglyFiltered(FilterKind Kind, double Frequency);
