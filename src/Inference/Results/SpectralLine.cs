namespace SdeCluster.Inference.Results;

/// <summary>A sinusoid in a segment, as posterior medians with 95% intervals, given that it is there.</summary>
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

    /// <summary>The share of the draws that have this line.</summary>
    public required double Probability { get; init; }

    /// <summary>
    /// The probability that its amplitude and phase drift within the segment, from 0.5 a priori. The intervals of its frequency and
    /// period allow for that. Null in a result that was stored without it.
    /// </summary>
    public double? DriftProbability { get; init; }

    /// <summary>In radians: the line is amplitude × cos(2π × frequency × time + phase), with time counted from the segment's first sample. Null in a result that was stored without it.</summary>
    public double? Phase { get; init; }
}
