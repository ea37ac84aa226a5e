using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference;

/// <summary>The prior on a log spectrum.</summary>
public enum Kernel
{
    /// <summary>A linear smoothing spline, cut off after M basis functions.</summary>
    Spline,

    /// <summary>A Gaussian process with the squared exponential covariance. Like the kernels after it, it fits one segment.</summary>
    Se,

    /// <summary>Matérn 3/2.</summary>
    Matern32,

    /// <summary>Matérn 5/2.</summary>
    Matern52,

    /// <summary>The neural-network (arcsine) covariance.</summary>
    Sigmoid,

    /// <summary>The sum of the squared exponential and the sigmoid.</summary>
    SeSigmoid,

    /// <summary>An ARMA process whose orders are learned for each segment. It suits sharp peaks and steep backgrounds.</summary>
    Arma,
}

/// <summary>Whether a segment may hold sinusoids on top of its continuous spectrum.</summary>
public enum LineChoice
{
    /// <summary>It holds none.</summary>
    None,

    /// <summary>Their number, frequencies and amplitudes are learned.</summary>
    Auto,
}

/// <summary>What is assumed of the noise when changes are looked for.</summary>
public enum ChangeMethod
{
    /// <summary>It is Gaussian, and every sample is real. This is the sharpest where it holds, and invents changes where it does not.</summary>
    Gaussian,

    /// <summary>It may have spikes, heavy tails, bursts or a repeating waveform. Isolated outliers are replaced first.</summary>
    Robust,

    /// <summary>Isolated outliers are replaced. Then it is Gaussian if that model fits, and otherwise robust.</summary>
    Auto,
}

/// <summary>How a segment's data are compared with its spectrum.</summary>
public enum Likelihood
{
    /// <summary>Whittle's approximation, on the tapered periodogram.</summary>
    Whittle,

    /// <summary>The Gaussian likelihood itself. It places cuts to the sample, and is for the spline and ARMA only.</summary>
    Exact,

    /// <summary>Whittle when a Gaussian process is swept, and otherwise exact, so that the evidences of one sweep are comparable.</summary>
    Auto,
}

/// <summary>A step applied to the series before it is analysed.</summary>
public enum Transform
{
    /// <summary>The square root.</summary>
    Sqrt,

    /// <summary>The fourth root.</summary>
    Root4,

    /// <summary>The natural logarithm.</summary>
    Log,

    /// <summary>First differences. The series loses its first sample.</summary>
    Diff,

    /// <summary>The residuals from a least-squares line.</summary>
    Detrend,
}

/// <summary>The defaults of the settings that are left unset.</summary>
public enum Preset
{
    /// <summary>The spline and ARMA, with lines, local peaks and automatic changes, in rounds.</summary>
    Default,

    /// <summary>James and Menzies' model: the spline alone, with Gaussian changes, fixed limits and 3,000 iterations.</summary>
    Paper,
}

/// <summary>A named range of frequencies, in cycles per unit of time.</summary>
/// <param name="Name">What results call it.</param>
/// <param name="Low">Its start, at least 0.</param>
/// <param name="High">Its end, at most half the rate.</param>
public sealed record FrequencyBand(string Name, double Low, double High);

/// <summary>Which models to fit to a series, and how long to sample them.</summary>
/// <remarks>
/// The default is the spline and ARMA, with lines, local peaks and automatic changes. Setting any of <see cref="Kernels"/>,
/// <see cref="Bases"/>, <see cref="Likelihood"/> and <see cref="Taper"/> starts from the paper's model instead: the
/// spline, without lines, with the paper's peaks and Gaussian changes. Each property returns the value that will be used.
/// </remarks>
public sealed record SweepSettings
{
    internal const int MostTimeSteps = 100;

    private const int UsualMaxSegments = 10;
    private const int UsualMinSegment = 40;
    private const int UsualIterations = 3000;

    private static readonly IReadOnlyList<Kernel> s_paperKernels = [Kernel.Spline];
    private static readonly IReadOnlyList<Kernel> s_defaultKernels = [Kernel.Spline, Kernel.Arma];
    private static readonly IReadOnlyList<int> s_defaultBases = [.. Enumerable.Range(10, 61)];
    private static readonly PeakRule s_defaultPeaks = new();

    // Each is null until it is set, since the defaults of the others depend on which were.
    private readonly IReadOnlyList<Kernel>? _kernels;
    private readonly IReadOnlyList<int>? _bases;
    private readonly Likelihood? _likelihood;
    private readonly double? _taper;
    private readonly PeakRule? _peaks;
    private readonly LineChoice? _lines;
    private readonly PeakMethod? _peakMethod;
    private readonly ChangeMethod? _changes;
    private readonly int? _maxSegments;
    private readonly int? _minSegment;
    private readonly bool? _autoMaxSegments;
    private readonly bool? _autoMinSegment;
    private readonly int? _iterations;
    private readonly int? _maxIterations;

    /// <summary>Gives the settings that are left unset.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    internal Preset? Preset { get; init; }

    /// <summary>Applied in order.</summary>
    public IReadOnlyList<Transform> Transforms { get; init; } = [];

    /// <summary>The kernels to compare. By default the spline and ARMA; the spline alone if bases, a likelihood or a taper is set.</summary>
    public IReadOnlyList<Kernel> Kernels
    {
        get => _kernels ?? (NamesModel ? s_paperKernels : s_defaultKernels);
        init => _kernels = value;
    }

    /// <summary>The numbers of basis functions M to try for the spline. The largest, up to 128, is also the most coefficients of an ARMA segment.</summary>
    public IReadOnlyList<int> Bases
    {
        get => _bases ?? s_defaultBases;
        init => _bases = value;
    }

    /// <summary>Replicate chains a model.</summary>
    public int Chains { get; init; } = 4;

    /// <summary>
    /// Iterations a chain, burn-in included. Setting it gives every model that length, unless <see cref="MaxIterations"/> is
    /// set too. In rounds it is the least that a model with weight is run.
    /// </summary>
    public int Iterations
    {
        get => _iterations ?? (InRounds ? Rounds.ShortestFullRun : UsualIterations);
        init => _iterations = value;
    }

    /// <summary>Iterations discarded at the start of each chain; half of them if null.</summary>
    public int? BurnIn { get; init; }

    /// <summary>
    /// The most draws kept for a model, over all its chains, but each chain may keep 100. The numbers of segments and the
    /// cuts' intervals use every iteration; the probability of a change near a cut uses the kept draws.
    /// </summary>
    public int KeptDraws { get; init; } = 3000;

    /// <summary>The most segments; 1 is the stationary model. Unless it is set, <see cref="AutoMaxSegments"/> may raise it.</summary>
    public int MaxSegments
    {
        get => _maxSegments ?? UsualMaxSegments;
        init => _maxSegments = value;
    }

    /// <summary>The fewest samples in a segment. Unless it is set, <see cref="AutoMinSegment"/> may lower it.</summary>
    public int MinSegment
    {
        get => _minSegment ?? UsualMinSegment;
        init => _minSegment = value;
    }

    /// <summary>The likelihood of a segment.</summary>
    public Likelihood Likelihood
    {
        get => _likelihood ?? Likelihood.Auto;
        init => _likelihood = value;
    }

    /// <summary>The share of a segment tapered at each end for the Whittle likelihood, from 0 to 0.5.</summary>
    public double Taper
    {
        get => _taper ?? 0.05;
        init => _taper = value;
    }

    /// <summary>Which turning points are reported as peaks by the paper's method. Setting it chooses that method.</summary>
    public PeakRule Peaks
    {
        get => _peaks ?? s_defaultPeaks;
        init => _peaks = value;
    }

    /// <summary>The bands in which each segment's power is reported.</summary>
    public IReadOnlyList<FrequencyBand> Bands { get; init; } = [];

    /// <summary>The same seed gives the same result.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Doubles the density, except at frequency zero and the Nyquist frequency, as SciPy does.</summary>
    public bool OneSided { get; init; }

    /// <summary>Whether the spline and ARMA have lines on top. By default they do, unless kernels, bases, a likelihood or a taper is set.</summary>
    public LineChoice Lines
    {
        get => _lines ?? (NamesModel ? LineChoice.None : LineChoice.Auto);
        init => _lines = value;
    }

    /// <summary>
    /// How peaks are told from the rest of a spectrum. By default they are local with ARMA or lines, unless
    /// <see cref="Peaks"/> is set, and otherwise the paper's.
    /// </summary>
    public PeakMethod PeakMethod
    {
        get => _peakMethod ?? (_peaks is null && HasArmaOrLines ? PeakMethod.Local : PeakMethod.Paper);
        init => _peakMethod = value;
    }

    /// <summary>How changes are inferred. By default it is automatic; Gaussian if kernels, bases, a likelihood or a taper is set.</summary>
    public ChangeMethod Changes
    {
        get => _changes ?? (NamesModel ? ChangeMethod.Gaussian : ChangeMethod.Auto);
        init => _changes = value;
    }

    /// <summary>
    /// Raises <see cref="MaxSegments"/> from 10 to twice the number that a pilot search of the series finds. It does by default,
    /// unless that limit is set, or a model is named and its changes are Gaussian.
    /// </summary>
    public bool AutoMaxSegments
    {
        get => MaxSegments == UsualMaxSegments && (_autoMaxSegments ?? (_maxSegments is null && SuitsLimitsToSeries));
        init => _autoMaxSegments = value;
    }

    /// <summary>Lowers <see cref="MinSegment"/> from 40 to half the length of a short series, or 10. It does by default on the same terms.</summary>
    public bool AutoMinSegment
    {
        get => MinSegment == UsualMinSegment && (_autoMinSegment ?? (_minSegment is null && SuitsLimitsToSeries));
        init => _autoMinSegment = value;
    }

    /// <summary>
    /// Above 0, the sweep runs in rounds: after a screening run at every model, those with weight are extended until the answer
    /// has converged, or their chains are this long. At 0 every model runs for <see cref="Iterations"/>. That is the default
    /// if iterations or a burn-in is set, and for the paper's model.
    /// </summary>
    public int MaxIterations
    {
        get => _maxIterations ?? (_iterations is null && BurnIn is null && !IsPapersModel ? Rounds.UsualCeiling : 0);
        init => _maxIterations = value;
    }

    /// <summary>The most times at which a result gives the spectrum over time, from 1 to 100.</summary>
    public int TimeSteps { get; init; } = MostTimeSteps;

    internal bool InRounds => MaxIterations > 0;

    /// <summary>The models go beyond the paper's.</summary>
    internal bool HasArmaOrLines => Lines == LineChoice.Auto || Kernels.Contains(Kernel.Arma);

    private bool IsPapersModel => !HasArmaOrLines && Changes == ChangeMethod.Gaussian;

    private bool SuitsLimitsToSeries => !NamesModel || Changes != ChangeMethod.Gaussian;

    private bool NamesModel =>
        _kernels is not null || _bases is not null || _likelihood is not null || _taper is not null;
}
