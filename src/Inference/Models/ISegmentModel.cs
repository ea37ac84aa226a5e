using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>How far a chain has come through its burn-in, which is the only time that a move may tune itself.</summary>
internal readonly record struct Phase(int Iteration, int BurnIn)
{
    /// <summary>For the segment in hand, in place of <see cref="ISegmentModel.Passes"/>.</summary>
    public int? Passes { get; init; }

    public bool IsBurnIn => Iteration < BurnIn;

    /// <summary>The first third of burn-in, in which a chain sheds the segments that it started with.</summary>
    public bool IsSettling => Iteration < BurnIn / 3;

    public bool HasJustSettled => Iteration == BurnIn / 3;

    public double AdaptationRate => IsBurnIn ? 1 / Math.Sqrt(Iteration + 10) : 0;
}

/// <summary>
/// All that the partition moves and the evidence know of a segment's prior and likelihood. The model owns the data, so
/// it may have regressors or several channels, and its parameters may be any number and enter in any way. An instance
/// serves one chain.
/// </summary>
internal interface ISegmentModel
{
    /// <summary>Whether segments offer <see cref="ISegment.Scan"/>, which a Gibbs draw of a cut needs.</summary>
    bool CanScan { get; }

    /// <summary>How many births or deaths are tried an iteration. A model whose own moves mix fast gains by more.</summary>
    int BirthsAnIteration => 1;

    /// <summary>How often an update of a segment goes through the model's moves. If more than once, a chain may vary it.</summary>
    int Passes => 1;

    /// <summary>What burn-in has taught the model's own moves. It always has the same length.</summary>
    double[] Tuning { get; set; }

    /// <summary>A reusable holder for one segment's parameters.</summary>
    ISegment CreateSegment();

    /// <summary>
    /// A cheap guess at the log marginal likelihood of these samples. It screens proposals, and a poor one costs only
    /// time. It must depend on the extent alone.
    /// </summary>
    double ApproximateLogEvidence(Extent extent);

    /// <summary>
    /// Lets the proposal for these samples also reach some kept draws that it misses. False if it cannot.
    /// The proposal then no longer depends on the extent alone, so this is for an evidence and never for a chain.
    /// </summary>
    bool Reach(Extent extent, IReadOnlyList<float[]> missed) => false;

    /// <summary>Called once at the start of each iteration.</summary>
    void Begin(Phase phase) { }

    /// <summary>Moves a segment's parameters, leaving their posterior given its extent unchanged.</summary>
    void Update(ISegment segment, Phase phase, RandomStream random, MoveTally moves);
}

/// <summary>
/// One segment's parameters θ. Its model has a normalised proposal q(θ) for every extent, which must depend on the
/// extent alone: otherwise reverse densities are wrong, and a resumed chain differs from an unbroken one.
/// </summary>
internal interface ISegment
{
    Extent Extent { get; }

    double LogLikelihood { get; }

    double LogPrior { get; }

    /// <summary>log(likelihood × prior / q). At a draw from q, its exponential is an unbiased estimate of the evidence.</summary>
    double LogWeight { get; }

    /// <summary>
    /// log(likelihood × prior), as a density in the coordinates that <see cref="Transport"/> keeps. Its change is the whole
    /// log ratio of that proposal. A model that transports nothing, and draws from q instead, gives its <see cref="LogWeight"/>.
    /// </summary>
    double LogTarget { get; }

    /// <summary>Draws θ from q.</summary>
    void Draw(Extent extent, RandomStream random);

    /// <summary>Draws a start for a chain: wider than the posterior, but with a finite likelihood.</summary>
    void Disperse(Extent extent, RandomStream random);

    /// <summary>Takes the θ that stands to this extent's posterior as the other segment's does to its own.</summary>
    void Transport(ISegment from, Extent extent, RandomStream random);

    /// <summary>Takes the other segment's θ unchanged.</summary>
    void Keep(ISegment from, Extent extent);

    /// <summary>
    /// Entry t becomes the log likelihood, under θ, of the first t + 1 samples of a stretch, or with
    /// <paramref name="backwards"/> of the last. False if they cannot be computed.
    /// </summary>
    bool Scan(Extent stretch, bool backwards, Span<double> logLikelihoods);

    /// <summary>Appends θ as a kept draw holds it.</summary>
    void Write(List<float> parameters);

    /// <summary>Takes θ from a kept draw. The log likelihood is left at 0, since the draw has the total.</summary>
    void Read(Extent extent, ReadOnlySpan<float> parameters);

    /// <summary>Appends all that a checkpoint needs of this segment.</summary>
    void Save(List<double> values);

    /// <summary>Takes what <see cref="Save"/> wrote from the front of the values, and returns how many that was.</summary>
    int Restore(Extent extent, ReadOnlySpan<double> values);

    /// <summary>Gives up anything borrowed from the model's caches, until θ is next set.</summary>
    void Release();
}
