using System.Text.Json.Serialization;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Results;

/// <summary>What a sweep found for one series. It depends on the series and the settings alone.</summary>
public sealed record SweepResult
{
    internal const int CurrentFormat = 1;

    /// <summary>The version of this layout.</summary>
    public int FormatVersion { get; init; } = CurrentFormat;

    /// <summary>The series after its transforms.</summary>
    public required SeriesFacts Series { get; init; }

    /// <summary>The settings, with defaults made explicit.</summary>
    public required SweepSettings Settings { get; init; }

    /// <summary>The likelihood that every model used.</summary>
    public required Likelihood Likelihood { get; init; }

    /// <summary>Each model's evidence and convergence.</summary>
    public required IReadOnlyList<ModelSummary> Models { get; init; }

    /// <summary>The fit with the highest evidence.</summary>
    public required Fit Optimal { get; init; }

    /// <summary>The spline that maximises L(M) − a·M; null if no spline was swept.</summary>
    public Fit? Penalised { get; init; }

    /// <summary>The spline with the fewest basis functions swept, which by default is the fixed M = 10 of earlier work; null if no spline was swept.</summary>
    public Fit? Smallest { get; init; }

    /// <summary>A thinned trace of the optimal model's chains.</summary>
    public required ChainTrace Trace { get; init; }

    /// <summary>All models, mixed by their probabilities.</summary>
    public required Fit Averaged { get; init; }

    /// <summary>The slope a of the penalty.</summary>
    public double PenaltySlope { get; init; }

    /// <summary>The chains that kept failing, and so are not in this result.</summary>
    public IReadOnlyList<MissingChain> Missing { get; init; } = [];

    /// <summary>Reasons for doubt, each with what to do.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The warnings with their settings named by identifiers. Null in a result that has them only as text.</summary>
    [JsonInclude]
    internal IReadOnlyList<MessagePart[]>? WarningParts { get; init; }

    /// <summary>How the changes were inferred, and why. Null in results of version 0.1, whose changes are Gaussian.</summary>
    public ChangeInference? Changes { get; init; }

    /// <summary>The isolated outliers, in order. None are looked for if the settings ask for Gaussian changes.</summary>
    public IReadOnlyList<Outlier> Outliers { get; init; } = [];

    /// <summary>The short bursts and dropouts, in order. None are looked for if the changes are Gaussian or the mean is constant.</summary>
    public IReadOnlyList<SeriesEvent> Events { get; init; } = [];

    /// <summary>The trend and the regressors. <see cref="Components.Of"/> gives them for each sample. Null in a result that was stored without them.</summary>
    public MeanSummary? Mean { get; init; }

    /// <summary>The changes on which the optimal model's chains disagree, whether or not a fit lists them.</summary>
    public IReadOnlyList<DisputedChange> Disputed { get; init; } = [];

    /// <summary>The time limit ended the sweep early, so this is only the best answer so far. Resuming the sweep completes it.</summary>
    public bool Provisional { get; init; }

    /// <summary>The fit to read first, which the warnings judge: <see cref="Averaged"/> with ARMA or lines, and otherwise <see cref="Optimal"/>.</summary>
    [JsonIgnore]
    public Fit Shown => ShowsAverage(Settings) ? Averaged : Optimal;

    /// <summary>Whether the chains behind <see cref="Shown"/> have converged. If not, a warning says what to do.</summary>
    [JsonIgnore]
    public bool IsConverged => ShownConvergence.IsConverged;

    internal ShownConvergence ShownConvergence =>
        ShownConvergence.Of(Settings, Models, Models.First(model => model.IsOf(Optimal)));

    /// <summary>The paper's models are read as the paper reads them, by the optimal one.</summary>
    internal static bool ShowsAverage(SweepSettings settings) => settings.HasArmaOrLines;
}

/// <summary>The series that was analysed, after its transforms.</summary>
public sealed record SeriesFacts
{
    /// <summary>The number of samples.</summary>
    public required int Length { get; init; }

    /// <summary>Samples per unit of time.</summary>
    public required double Rate { get; init; }

    /// <summary>The unit of time, if known.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>How many of the samples are missing.</summary>
    public int MissingValues { get; init; }

    /// <summary>If the series was resampled from uneven times, the highest frequency to trust.</summary>
    public double? TrustedFrequency { get; init; }
}

/// <summary>One model's evidence and convergence.</summary>
public sealed record ModelSummary
{
    /// <summary>The model's kernel.</summary>
    public required Kernel Kernel { get; init; }

    /// <summary>The spline's number of basis functions M, or the most coefficients of ARMA; null for other kernels.</summary>
    public int? Bases { get; init; }

    /// <summary>The log marginal likelihood of the standardised series.</summary>
    public required double LogEvidence { get; init; }

    /// <summary>The Monte Carlo standard error of <see cref="LogEvidence"/>. If it is unknown, it is NaN here and null in JSON.</summary>
    [JsonConverter(typeof(UnknownAsNull))]
    public required double LogEvidenceError { get; init; }

    /// <summary>The model's posterior probability. A priori the kernels are equally likely, and so are the spline's values of M.</summary>
    public double Probability { get; init; }

    /// <summary>The posterior mean of the log likelihood.</summary>
    public required double MeanLogLikelihood { get; init; }

    /// <summary>The largest rank-normalised split R-hat among the monitored quantities; null if nothing moved.</summary>
    public double? Rhat { get; init; }

    /// <summary>The smallest bulk effective sample size among them.</summary>
    public double? EssBulk { get; init; }

    /// <summary>The smallest tail effective sample size among them.</summary>
    public double? EssTail { get; init; }

    /// <summary>The most probable number of segments.</summary>
    public int Segments { get; init; }

    /// <summary>How many chains these figures rest on.</summary>
    public int Chains { get; init; }

    /// <summary>How far each of them was run, burn-in included. Null in results of version 0.1, where it is that of the settings.</summary>
    public int? Iterations { get; init; }

    internal bool IsOf(Fit? fit) => fit?.Kernel == Kernel && fit.Bases == Bases;
}

/// <summary>Work that a result lacks.</summary>
/// <param name="Kernel">The model's kernel.</param>
/// <param name="Bases">The spline's number of basis functions; null for other kernels.</param>
/// <param name="Chain">The replicate, counted from 1; null if the whole model is missing.</param>
/// <param name="Cause">The last error.</param>
public sealed record MissingChain(Kernel Kernel, int? Bases, int? Chain, string Cause);

/// <summary>The log posterior along some chains.</summary>
/// <param name="Iteration">The iterations shown, counted from 1.</param>
/// <param name="LogPosterior">A list for each chain.</param>
public sealed record ChainTrace(IReadOnlyList<int> Iteration, IReadOnlyList<IReadOnlyList<double>> LogPosterior);
