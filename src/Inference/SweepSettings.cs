using System.Text.Json.Serialization;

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

/// <summary>What the mean of a series may do.</summary>
public enum MeanChoice
{
    /// <summary>It is constant in each segment, as in the paper. Every change starts a new spectrum.</summary>
    Constant,

    /// <summary>It may have a slope, a smooth trend, steps, turns and short events, each by its evidence. The spectra are of what they leave.</summary>
    Auto,
}

/// <summary>Whether a series may change gradually.</summary>
public enum DriftChoice
{
    /// <summary>Its noise and its cycles stand still between change points.</summary>
    None,

    /// <summary>Its noise and its cycles may move smoothly, each by its evidence.</summary>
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

    /// <summary>The size of the analytic signal, by Hilbert's transform. It shows how often a vibration is struck, as by a faulty bearing.</summary>
    Envelope,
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
/// <remarks>A setting that is left null is chosen by the <see cref="Preset"/>. Those of a result are all filled in.</remarks>
public sealed record SweepSettings
{
    internal const int MostTimeSteps = 100;

    /// <summary>Chooses the settings that are left unset.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Preset Preset { get; init; }

    /// <summary>Applied in order.</summary>
    public IReadOnlyList<Transform> Transforms { get; init; } = [];

    /// <summary>The kernels to compare. If empty, the spline and ARMA; or the spline alone, for the paper.</summary>
    public IReadOnlyList<Kernel> Kernels { get; init; } = [];

    /// <summary>The numbers of basis functions M to try for the spline. The largest, up to 128, is also the most coefficients of an ARMA segment.</summary>
    public IReadOnlyList<int> Bases { get; init; } = [.. Enumerable.Range(10, 61)];

    /// <summary>Replicate chains a model.</summary>
    public int Chains { get; init; } = 4;

    /// <summary>
    /// Iterations a chain, burn-in included. Setting it gives every model that length, unless <see cref="MaxIterations"/> is
    /// set too. In rounds it is the least that a model with weight is run.
    /// </summary>
    public int? Iterations { get; init; }

    /// <summary>Iterations discarded at the start of each chain; half of them if null.</summary>
    public int? BurnIn { get; init; }

    /// <summary>
    /// The most draws kept for a model, over all its chains, but each chain may keep 100. The numbers of segments and the
    /// cuts' intervals use every iteration; the probability of a change near a cut uses the kept draws.
    /// </summary>
    public int KeptDraws { get; init; } = 3000;

    /// <summary>The most segments; 1 is the stationary model. If null, 10, which <see cref="AutoMaxSegments"/> may raise.</summary>
    public int? MaxSegments { get; init; }

    /// <summary>The fewest samples in a segment. If null, 40, which <see cref="AutoMinSegment"/> may lower.</summary>
    public int? MinSegment { get; init; }

    /// <summary>The likelihood of a segment.</summary>
    public Likelihood Likelihood { get; init; } = Likelihood.Auto;

    /// <summary>The share of a segment tapered at each end for the Whittle likelihood, from 0 to 0.5.</summary>
    public double Taper { get; init; } = 0.05;

    /// <summary>Which turning points are reported as peaks by the paper's method. Setting it chooses that method.</summary>
    public PeakRule? Peaks { get; init; }

    /// <summary>The bands in which each segment's power is reported.</summary>
    public IReadOnlyList<FrequencyBand> Bands { get; init; } = [];

    /// <summary>The same seed gives the same result.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Doubles the density, except at frequency zero and the Nyquist frequency, as SciPy does.</summary>
    public bool OneSided { get; init; }

    /// <summary>Whether the spline and ARMA have lines on top. If null they do, except for the paper.</summary>
    public LineChoice? Lines { get; init; }

    /// <summary>Periods that are known, in the series' unit of time. Each is fitted with its harmonics, and given a probability.</summary>
    public IReadOnlyList<double> Periods { get; init; } = [];

    /// <summary>How peaks are told from the rest of a spectrum. If null, locally, except for the paper's model.</summary>
    public PeakMethod? PeakMethod { get; init; }

    /// <summary>How changes are inferred. If null it is automatic, or Gaussian for the paper.</summary>
    public ChangeMethod? Changes { get; init; }

    /// <summary>
    /// Raises a limit of 10 segments to twice the number that the search for changes finds. If null, it does so
    /// unless <see cref="MaxSegments"/> is set or the changes are the paper's.
    /// </summary>
    public bool? AutoMaxSegments { get; init; }

    /// <summary>Lowers a shortest segment of 40 to half the length of a short series, or 10. If null, on the same terms.</summary>
    public bool? AutoMinSegment { get; init; }

    /// <summary>
    /// Above 0, the sweep runs in rounds: after a screening run of every model, those with weight are extended until the
    /// answer has converged, or their chains are this long. At 0 every model runs for <see cref="Iterations"/>. If null it is
    /// 8,192; or 0 if iterations or a burn-in is set, and for the paper's model.
    /// </summary>
    public int? MaxIterations { get; init; }

    /// <summary>The most times at which a result gives the spectrum over time, from 1 to 100.</summary>
    public int TimeSteps { get; init; } = MostTimeSteps;

    /// <summary>What the mean may do. If null it is automatic, or constant for the paper and beside a Gaussian process.</summary>
    public MeanChoice? Mean { get; init; }

    /// <summary>Whether the noise and the cycles may drift. If null they may, unless the mean is constant.</summary>
    public DriftChoice? Drift { get; init; }
}
