namespace SdeCluster.Inference;

/// <summary>How peaks are told from the rest of a spectrum.</summary>
public enum PeakMethod
{
    /// <summary>The paper's turning points, ranked against the top of the spectrum by a <see cref="PeakRule"/>.</summary>
    Paper,

    /// <summary>Each peak is judged against its own surroundings, however far below the top it is.</summary>
    Local,
}

/// <summary>What a peak's height is compared with by <see cref="PeakRule.Ratio"/>.</summary>
public enum PeakReference
{
    /// <summary>The highest peak.</summary>
    Maximum,

    /// <summary>The kept peak before it.</summary>
    Neighbour,
}

/// <summary>
/// Which turning points of a log spectrum count as peaks. Distances are in Fourier frequencies, and heights are
/// measured from the spectrum's minimum, so rescaling the series changes nothing.
/// </summary>
public sealed record PeakRule
{
    /// <summary>A turning point must be the extreme within this distance on each side.</summary>
    public int Window { get; init; } = 1;

    /// <summary>The spectrum is first averaged over this distance on each side.</summary>
    public int Smoothing { get; init; }

    /// <summary>A peak more than δ below the highest is dropped. Null keeps them all.</summary>
    public double? Delta { get; init; } = 2;

    /// <summary>A peak whose height is less than this share of another's is dropped.</summary>
    public double Ratio { get; init; }

    /// <summary>The other peak.</summary>
    public PeakReference RatioTo { get; init; }

    /// <summary>A peak and its trough are dropped if the log of the height changes between them by less than this a frequency.</summary>
    public double LogGradient { get; init; }
}
