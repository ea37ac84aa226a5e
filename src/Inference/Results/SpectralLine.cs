namespace SdeCluster.Inference.Results;

/// <summary>A sinusoid in a segment, as posterior estimates with 95% intervals, given that it is there.</summary>
public sealed record SpectralLine
{
    /// <summary>In cycles per unit of time.</summary>
    public required double Frequency { get; init; }

    /// <summary>The start of the frequency's interval.</summary>
    public required double FrequencyLower { get; init; }

    /// <summary>The end of the frequency's interval.</summary>
    public required double FrequencyUpper { get; init; }

    /// <summary>In units of time.</summary>
    public required double Period { get; init; }

    /// <summary>The start of the period's interval.</summary>
    public required double PeriodLower { get; init; }

    /// <summary>The end of the period's interval.</summary>
    public required double PeriodUpper { get; init; }

    /// <summary>Half the swing from trough to crest, in the units of the transformed series.</summary>
    public required double Amplitude { get; init; }

    /// <summary>The start of the amplitude's interval.</summary>
    public required double AmplitudeLower { get; init; }

    /// <summary>The end of the amplitude's interval.</summary>
    public required double AmplitudeUpper { get; init; }

    /// <summary>That it is there.</summary>
    public required double Probability { get; init; }

    /// <summary>
    /// The probability that its amplitude and phase drift within the segment, from 0.5 a priori. The intervals of its frequency and
    /// period allow for that. Null in a result that was stored without it.
    /// </summary>
    public double? DriftProbability { get; init; }

    /// <summary>In radians: the line is amplitude × cos(2π × frequency × time + phase), with time counted from <see cref="PhaseIndex"/>. Null, as are all that follow, in a result that was stored without it.</summary>
    public double? Phase { get; init; }

    /// <summary>The start of the phase's interval. It is not wrapped, so it may be below −π.</summary>
    public double? PhaseLower { get; init; }

    /// <summary>Its end.</summary>
    public double? PhaseUpper { get; init; }

    /// <summary>The sample at which the phase is given: the middle one of its spectrum, where it is known best.</summary>
    public int? PhaseIndex { get; init; }

    /// <summary>The time of that sample, if the series has times.</summary>
    public string? PhaseTime { get; init; }

    /// <summary>Its cycle's place among the segment's, from 1.</summary>
    public int? Cycle { get; init; }

    /// <summary>Which multiple of that cycle's frequency it is. One above the highest frequency is listed where it folds back to.</summary>
    public int? Harmonic { get; init; }
}
