using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Results;

/// <summary>A posterior over partitions and spectra. Samples count from 1, in the transformed series.</summary>
public sealed record Fit
{
    /// <summary>The model's kernel; null for an average of models.</summary>
    public Kernel? Kernel { get; init; }

    /// <summary>The spline's number of basis functions M, or the most coefficients of ARMA; null for other kernels.</summary>
    public int? Bases { get; init; }

    /// <summary>Entry i is the probability of i + 1 segments.</summary>
    public required IReadOnlyList<double> SegmentCountProbability { get; init; }

    /// <summary>The probability of at least one change.</summary>
    public double AnyChangeProbability { get; init; }

    /// <summary>Entry i is the probability that a segment ends at sample i + 1, over all counts. The last is 0.</summary>
    public required IReadOnlyList<double> ChangeProbability { get; init; }

    /// <summary>The cuts, given the most probable number of segments. Settled changes are those that are more likely than not.</summary>
    public required IReadOnlyList<ChangePoint> ChangePoints { get; init; }

    /// <summary>The spectra, given the most probable number of segments.</summary>
    public required IReadOnlyList<SegmentSpectrum> Segments { get; init; }

    /// <summary>The spectrum over time, averaged over all partitions. The optimal and the averaged fit have it.</summary>
    public TimeVaryingSpectrum? TimeVarying { get; init; }

    /// <summary>The point estimate, as in the paper: the median for a Gaussian process, and otherwise the mean.</summary>
    internal IReadOnlyList<double> Central(SegmentSpectrum segment) =>
        Kernel is { } kernel && KernelTraits.Of(kernel).IsReadByMedian ? segment.LogPsdMedian : segment.LogPsdMean;
}

/// <summary>The last sample of the segment before a change.</summary>
public sealed record ChangePoint
{
    /// <summary>The posterior median.</summary>
    public required int Index { get; init; }

    /// <summary>The start of the 95% interval.</summary>
    public required int Lower { get; init; }

    /// <summary>The end of the 95% interval.</summary>
    public required int Upper { get; init; }

    /// <summary>The probability, over all numbers of segments, of a change from <see cref="NearLower"/> to <see cref="NearUpper"/>.</summary>
    public double Probability { get; init; }

    /// <summary>The start of the 95% interval, or half the shortest segment before the median if that is earlier.</summary>
    public int NearLower { get; init; }

    /// <summary>The end of the 95% interval, or half the shortest segment after the median if that is later.</summary>
    public int NearUpper { get; init; }

    /// <summary>The bulk effective sample size; null if every draw has the same cut, and in an average of models.</summary>
    public double? EssBulk { get; init; }

    /// <summary>The time of <see cref="Index"/>, if the series has times.</summary>
    public string? Time { get; init; }

    /// <summary>The time of <see cref="Lower"/>.</summary>
    public string? LowerTime { get; init; }

    /// <summary>The time of <see cref="Upper"/>.</summary>
    public string? UpperTime { get; init; }

    /// <summary>What credibly differs between the two segments; empty if no one thing does. Null in results of version 0.1.</summary>
    public IReadOnlyList<ChangeKind>? Changed { get; init; }

    /// <summary>How far the level jumps, as a posterior mean given the cut. Null unless the mean has a step here.</summary>
    public double? Step { get; init; }

    /// <summary>The start of the step's 95% interval.</summary>
    public double? StepLower { get; init; }

    /// <summary>Its end.</summary>
    public double? StepUpper { get; init; }

    /// <summary>The best model's chains disagree about a change near here, so <see cref="Probability"/> is not to be trusted.</summary>
    public bool Disputed { get; init; }

    internal bool IsNear(DisputedChange dispute) => dispute.Index >= NearLower && dispute.Index <= NearUpper;
}

/// <summary>One segment's natural log power spectral density, in the units of the transformed series and divided by the rate.</summary>
public sealed record SegmentSpectrum
{
    /// <summary>The first sample.</summary>
    public required int Start { get; init; }

    /// <summary>The last sample.</summary>
    public required int End { get; init; }

    /// <summary>The time of <see cref="Start"/>, if the series has times.</summary>
    public string? StartTime { get; init; }

    /// <summary>The time of <see cref="End"/>.</summary>
    public string? EndTime { get; init; }

    /// <summary>rate·j/n for j = 0..⌊n/2⌋, for a spectrum of n samples. In a series of over 500,000 samples, or where many segments share a spectrum, only as many of them as the curves need.</summary>
    public required IReadOnlyList<double> Frequency { get; init; }

    /// <summary>The posterior mean at each frequency.</summary>
    public required IReadOnlyList<double> LogPsdMean { get; init; }

    /// <summary>The posterior median.</summary>
    public required IReadOnlyList<double> LogPsdMedian { get; init; }

    /// <summary>The posterior standard deviation.</summary>
    public required IReadOnlyList<double> LogPsdSd { get; init; }

    /// <summary>The lower edge of the pointwise 95% band.</summary>
    public required IReadOnlyList<double> Lower { get; init; }

    /// <summary>The upper edge of the pointwise 95% band.</summary>
    public required IReadOnlyList<double> Upper { get; init; }

    /// <summary>The peaks, highest first.</summary>
    public required IReadOnlyList<Peak> Peaks { get; init; }

    /// <summary>The power in each band of the settings.</summary>
    public IReadOnlyList<BandPower> Bands { get; init; } = [];

    /// <summary>The sinusoids of probability 0.5 or more, strongest first. Null if lines were not looked for.</summary>
    public IReadOnlyList<SpectralLine>? Lines { get; init; }

    /// <summary>The cycles that those lines make up, strongest first. Null if lines were not looked for, or in a result that was stored without them.</summary>
    public IReadOnlyList<SegmentCycle>? Cycles { get; init; }

    /// <summary>The runs of evenly spaced lines that are no one cycle's harmonics, the longest first.</summary>
    public IReadOnlyList<Sidebands> Sidebands { get; init; } = [];

    /// <summary>The filters that the spectrum shows. Local peaks are measured as if there were none.</summary>
    public IReadOnlyList<SeeminglyFiltered> Filters { get; init; } = [];

    /// <summary>The posterior mean without the lines. Null if lines were not looked for: it is then <see cref="LogPsdMean"/>.</summary>
    public IReadOnlyList<double>? BackgroundLogPsd { get; init; }

    /// <summary>The posterior median of the value about which the transformed series varies, on average over the segment. Null in results of version 0.1.</summary>
    public double? Level { get; init; }

    /// <summary>The start of the level's 95% interval.</summary>
    public double? LevelLower { get; init; }

    /// <summary>The end of the level's 95% interval.</summary>
    public double? LevelUpper { get; init; }

    /// <summary>The slope of the line that best fits the segment less its cycles and regressors, per unit of time. Null in a result that was stored without it.</summary>
    public double? Slope { get; init; }

    /// <summary>The start of the slope's 95% interval.</summary>
    public double? SlopeLower { get; init; }

    /// <summary>The end of the slope's 95% interval.</summary>
    public double? SlopeUpper { get; init; }

    /// <summary>Counts the spectra from 1. Neighbours that differ only in their mean have the same one, fitted to all their samples. Null in a result that was stored without it.</summary>
    public int? Spectrum { get; init; }

    /// <summary>The probability that the noise of its spectrum drifts. Null if that was not looked for.</summary>
    public double? DriftProbability { get; init; }

    /// <summary>Null unless that is likely. The spectrum is then an average over time, and <see cref="Fit.TimeVarying"/> has it at each.</summary>
    public NoiseDrift? Drift { get; init; }

    /// <summary>What moves within the samples of its spectrum: first the noise, and then each cycle.</summary>
    public IReadOnlyList<GradualChange> GradualChanges { get; init; } = [];

    /// <summary>The j of an entry of <see cref="Frequency"/>.</summary>
    internal int FourierIndex(int entry) => (int)Math.Round(Frequency[entry] / Frequency[1]);

    /// <summary>How well this spectrum and Gaussian noise describe the segment. Null in results of version 0.1.</summary>
    public FitCheck? Check { get; init; }
}

/// <summary>A peak of a segment's spectrum.</summary>
public sealed record Peak
{
    internal const double CredibleProbability = 0.95;

    /// <summary>In cycles per unit of time.</summary>
    public required double Frequency { get; init; }

    /// <summary>In units of time; null at frequency zero.</summary>
    public double? Period { get; init; }

    /// <summary>The posterior mean of the log PSD there.</summary>
    public required double LogPsd { get; init; }

    /// <summary>The start of the 95% interval for the frequency at which the spectrum is highest between this peak's troughs.</summary>
    public double FrequencyLower { get; init; }

    /// <summary>The end of that interval.</summary>
    public double FrequencyUpper { get; init; }

    /// <summary>The start of the 95% interval for the log PSD at that highest point.</summary>
    public double LogPsdLower { get; init; }

    /// <summary>The end of that interval.</summary>
    public double LogPsdUpper { get; init; }

    /// <summary>
    /// The probability that it is there. By the paper's method, that the spectrum is higher here than at the troughs on
    /// both sides; by the local method, that it stands out from its baseline; for a line, the line's own.
    /// </summary>
    public double Probability { get; init; }

    /// <summary>
    /// The full width, in cycles per unit of time, at which the density is halfway from the background to the top.
    /// Null for a line, which has none, and for a peak found by the paper's method.
    /// </summary>
    public double? Width { get; init; }

    /// <summary>The natural log of the density here over the background's. Null for a peak found by the paper's method.</summary>
    public double? Height { get; init; }

    /// <summary>Whether it is one of the segment's lines.</summary>
    public bool IsLine { get; init; }

    /// <summary>Whether a summary should list it. A line that is listed at all is more likely there than not.</summary>
    internal bool IsCredible => IsLine || Probability >= CredibleProbability;
}
