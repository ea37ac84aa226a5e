using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// A Laplace approximation to the posterior of one segment's coefficients and τ². It is a pure function of the
/// segment, never of a chain's state or of a warm start, so it can serve as a proposal and be cached.
/// </summary>
/// <remarks>
/// The Hessian is factorised once, at the best τ². At any other τ² each coefficient is shrunk and rescaled as it would
/// be if the Hessian were diagonal: c = centre(τ²) + scale(τ²) ∘ L′⁻¹ε, with ε close to standard normal.
/// </remarks>
internal sealed class SplineApproximation(
    PlainSamples samples,
    SplinePrior prior,
    ISegmentLikelihood likelihood,
    SplineApproximation.Workspace scratch,
    SegmentCache<SplineApproximation>? roughFits
) : ISegmentFit
{
    private const double MinTauSquared = 1e-12;
    private const double LeastShareKept = 0.2;
    private const int MostScoringSteps = 6;
    private const int MostNewtonSteps = 40;
    private const double LogPeriodogramVariance = Math.PI * Math.PI / 6;

    // Half the Newton decrement, in nats, below which the mode is close enough for a proposal.
    private const double Tolerance = 0.25;

    private readonly AlignedBuffer _mode = new(prior.Order);

    // a_k: the information about β_k. The data's share of the posterior precision is s_k = τ²a_k/(1 + τ²a_k).
    private readonly AlignedBuffer _information = new(prior.Order);

    // The root of the share of each coefficient's information that the ends leave. It scales the Hessian on both sides.
    private readonly AlignedBuffer _kept = new(prior.Order);
    private readonly SmoothnessProposal _smoothness = new();
    private bool _hasSmoothness;
    private double _levelShift;
    private double _logTauDeviation;

    public ISegmentLikelihood Likelihood => likelihood;

    public CholeskyFactor Factor { get; } = new(prior.Order);

    /// <summary>The likelihood's gradient near the mode.</summary>
    public GradientModel Slope { get; } = new(prior.Order, scratch.GradientGrid);

    public Extent Extent { get; private set; }

    /// <summary>The τ² of highest approximate posterior density on the log scale.</summary>
    public double TauSquared { get; private set; }

    /// <summary>The approximate log marginal likelihood of the segment.</summary>
    public double LogEvidence { get; private set; }

    /// <summary>How many states rely on this object. The cache reuses it only at zero.</summary>
    public int Users { get; set; }

    /// <summary>An approximation to the marginal posterior of log τ².</summary>
    public SmoothnessProposal Smoothness => _hasSmoothness ? _smoothness : BuildSmoothness();

    /// <summary>Turns to a segment. The search starts from a rougher approximation to the same segment, if there is one.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Fit(Extent extent)
    {
        var rough = roughFits?.Get(extent);
        Extent = extent;
        _hasSmoothness = false;
        likelihood.Bind(samples.Of(extent), extent);
        var information = 0.5 * likelihood.Information * likelihood.ShareOfInformation;
        Vectors.Combine(information, scratch.UnitVariances, 0, scratch.Ones, _information);
        _kept.Span.Fill(1);
        var loss = likelihood.LossPerLag;
        for (var k = 1; loss > 0 && k <= prior.Bases; k++)
        {
            var share = Math.Max(1 - (k * loss), LeastShareKept);
            _kept[k] = Math.Sqrt(share);
            _information[k] = share * _information[k];
        }

        if (rough is null)
        {
            StartFromGuess();
        }
        else
        {
            TauSquared = rough.TauSquared;
            rough._mode.Span.CopyTo(_mode);
        }

        var logPosterior = Maximise();

        double effective = 0;
        double fisher = 0;
        for (var k = 1; k <= prior.Bases; k++)
        {
            var share = Share(k);
            effective += share;
            fisher += 0.5 * share * share;
        }

        // The likelihood is skewed, so the mean of g lies above its mode by half its variance.
        _levelShift = likelihood.Information > 0 ? 0.5 * (1 + effective) / likelihood.Information : 0;
        _logTauDeviation = 1 / Math.Sqrt(Math.Max(fisher, 0.5));
        LogEvidence =
            logPosterior
            + (0.5 * (prior.Order + 1) * Math.Log(2 * Math.PI))
            - Factor.LogDeterminant
            + Math.Log(_logTauDeviation);
    }

    /// <summary>The approximate log evidence under another likelihood, taking its posterior to have this shape.</summary>
    [MethodImpl(Lanes.Hot)]
    public double LogEvidenceUnder(ISegmentLikelihood other)
    {
        other.Bind(samples.Of(Extent), Extent);
        var change = other.LogLikelihood(_mode.First(prior.Order)) - likelihood.LogLikelihood(_mode.First(prior.Order));
        return LogEvidence + (double.IsFinite(change) ? change : 0);
    }

    /// <summary>The log PSD at the mode, at a frequency in cycles a sample.</summary>
    public double LogPsd(double frequency) => CosineSeries.At(_mode.First(prior.Order), frequency);

    /// <summary>Writes the map from ε to c at this τ², and returns the log of its Jacobian.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Place(double tauSquared, Span<double> centre, Span<double> scale)
    {
        // The ratio s_k(τ²)/s_k(best τ²), which is also the ratio of the posterior variances.
        Vectors.Combine(1, _information, 1 / TauSquared, scratch.Ones, scale);
        Vectors.Combine(1, _information, 1 / tauSquared, scratch.Ones, centre);
        Vectors.Divide(scale, centre, scale);
        scale[0] = 1;
        scale[prior.Order..].Fill(1);
        var logJacobian = (0.5 * Vectors.SumOfLogs(scale)) - Factor.LogDeterminant;
        Vectors.Multiply(_mode, scale, centre);
        Vectors.Sqrt(scale, scale);
        centre[0] += _levelShift;
        return logJacobian;
    }

    [MethodImpl(Lanes.Inline)]
    private double Share(int k) => TauSquared * _information[k] / (1 + (TauSquared * _information[k]));

    [MethodImpl(Lanes.Hot)]
    private void StartFromGuess()
    {
        likelihood.Guess(_mode.First(prior.Order));
        TauSquared = 10 / LogPeriodogramVariance;
        Vectors.Combine(1 / Math.Sqrt(LogPeriodogramVariance), _mode, 0, scratch.Ones, scratch.Estimate);
        UpdateTauSquared(scratch.Estimate, 4);
        for (var k = 1; k <= prior.Bases; k++)
        {
            _mode[k] *= Share(k);
        }

        TauSquared = Math.Min(TauSquared * LogPeriodogramVariance, prior.MaxTauSquared);
    }

    // MacKay's fixed point for the maximum over log τ², given independent Gaussian estimates of the coefficients.
    [MethodImpl(Lanes.Hot)]
    private void UpdateTauSquared(ReadOnlySpan<double> estimate, int rounds)
    {
        Span<double> shares = scratch.Step;
        Span<double> shrunk = scratch.Trial;
        for (var round = 0; round < rounds; round++)
        {
            Vectors.Combine(1, _information, 1 / TauSquared, scratch.Ones, shares);
            Vectors.Divide(_information, shares, shares);
            Vectors.Multiply(shares, estimate, shrunk);
            var next = ((2 * TauSquared) + prior.SumOfSquares(shrunk, scratch.Product)) / Vectors.Sum(shares);
            TauSquared = next < prior.MaxTauSquared ? Math.Max(next, MinTauSquared) : prior.MaxTauSquared;
        }
    }

    // Scoring steps, which need no factorisation and move τ² too, then Newton steps until the mode is near.
    [MethodImpl(Lanes.Hot)]
    private double Maximise()
    {
        // A start that is beyond the likelihood's reach is flattened until it is not.
        var logLikelihood = Evaluate(_mode);
        for (var round = 0; round < 100 && !double.IsFinite(logLikelihood); round++)
        {
            Vectors.Combine(0.8, _mode, 0, _mode, _mode);
            logLikelihood = Evaluate(_mode);
        }

        for (var round = 0; round < MostScoringSteps && likelihood.Information > 0; round++)
        {
            if (ScoringStep() < 2 * Tolerance)
            {
                break;
            }

            logLikelihood = LineSearch(logLikelihood);
        }

        for (var round = 0; ; round++)
        {
            var gain = NewtonStep();
            if (gain < Tolerance || round == MostNewtonSteps)
            {
                var logPosterior = logLikelihood + prior.LogDensity(_mode, TauSquared, scratch.Product);
                Slope.Expand(
                    _mode,
                    _kept,
                    scratch.Gradient,
                    scratch.Moments.Slice(Lanes.Widest, (2 * prior.Order) - 1)
                );
                var last = gain < Tolerance ? 1 : 0;
                Vectors.Combine(1, _mode, last, scratch.Step, _mode);
                return logPosterior + (last * gain);
            }

            logLikelihood = LineSearch(logLikelihood);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private double Evaluate(ReadOnlySpan<double> coefficients) =>
        likelihood.LogLikelihood(coefficients[..prior.Order], scratch.Gradient.First(prior.Order));

    // The level has a closed-form maximum, and moving to it rescales the rest of the gradient.
    [MethodImpl(Lanes.Hot)]
    private double ScoringStep()
    {
        var information = likelihood.Information;
        var level = Math.Clamp(1 + (scratch.Gradient[0] / information), 1e-3, 1e100);
        Vectors.Multiply(_kept, _kept, scratch.Estimate);
        Vectors.Divide(scratch.Gradient, scratch.Estimate, scratch.Estimate);
        Vectors.Combine(
            1,
            _mode,
            2 / (information * likelihood.ShareOfInformation * level),
            scratch.Estimate,
            scratch.Estimate
        );
        UpdateTauSquared(scratch.Estimate, 2);
        scratch.Step[0] = Math.Log(level);
        var gain = 0.5 * information * Math.Pow(scratch.Step[0], 2);
        for (var k = 1; k <= prior.Bases; k++)
        {
            var step = (Share(k) * scratch.Estimate[k]) - _mode[k];
            scratch.Step[k] = step;
            gain += 0.5 * step * step * ((0.5 * information) + prior.Precision(k, TauSquared));
        }

        return gain;
    }

    [MethodImpl(Lanes.Hot)]
    private double NewtonStep()
    {
        // The moments are mirrored about the middle, so that a column of the Toeplitz part is one contiguous run.
        int order = prior.Order;
        int stride = Factor.Stride;
        Span<double> mirrored = scratch.Moments;
        Span<double> moments = mirrored.Slice(Lanes.Widest, (2 * order) - 1);
        likelihood.Curvature(moments);
        for (var k = 1; k <= Lanes.Widest; k++)
        {
            mirrored[Lanes.Widest - k] = k < moments.Length ? moments[k] : 0;
        }

        for (double ridge = 0; ; ridge = Math.Max(100 * ridge, 1e-12 * Math.Abs(moments[0]) + 1e-12))
        {
            for (var j = 0; j < order; j++)
            {
                var from = j & -Lanes.Widest;
                var column = Factor.Column(j);
                var half = 0.5 * _kept[j];
                Vectors.Combine(
                    half,
                    mirrored.Slice(Lanes.Widest + from - j, stride - from),
                    half,
                    mirrored[(Lanes.Widest + from + j)..],
                    column[from..]
                );
                if (_kept[1] < 1)
                {
                    Vectors.Multiply(column[from..], _kept.Span[from..], column[from..]);
                }

                column[order..].Clear();
                column[j] += prior.Precision(j, TauSquared) + ridge;
            }

            if (Factor.Factorise())
            {
                break;
            }

            if (!double.IsFinite(ridge))
            {
                throw new ArithmeticException(
                    $"The likelihood of samples {Extent.Start + 1} to {Extent.End} is not finite."
                );
            }
        }

        scratch.Gradient.Span.CopyTo(scratch.Step);
        prior.AddGradient(_mode, TauSquared, scratch.Step, scratch.Product);
        return 0.5 * Factor.Solve(scratch.Step);
    }

    // Shortens the step until it climbs. The gradient is left at the mode, and its log likelihood is returned.
    [MethodImpl(Lanes.Hot)]
    private double LineSearch(double logLikelihood)
    {
        var current = logLikelihood + prior.LogDensity(_mode, TauSquared, scratch.Product);
        for (var length = 1.0; length > 1e-6; length *= 0.4)
        {
            Vectors.Combine(1, _mode, length, scratch.Step, scratch.Trial);
            var trial = Evaluate(scratch.Trial);
            if (trial + prior.LogDensity(scratch.Trial, TauSquared, scratch.Product) > current)
            {
                scratch.Trial.Span.CopyTo(_mode);
                return trial;
            }
        }

        return Evaluate(_mode);
    }

    // With independent Gaussian estimates b_k of the β_k, p(log τ²) ∝ τ² Π_k N(b_k; 0, τ² + 1/a_k).
    [MethodImpl(Lanes.Hot)]
    private SmoothnessProposal BuildSmoothness()
    {
        Span<double> squaredScores = scratch.Estimate;
        Span<double> spread = scratch.Step;
        squaredScores.Clear();
        for (var k = 1; k <= prior.Bases && likelihood.Information > 0; k++)
        {
            var estimate = _mode[k] / Share(k);
            squaredScores[k] = _information[k] * prior.UnitPrecisions[k] * estimate * estimate;
        }

        _smoothness.PlaceKnots(Math.Log(TauSquared), _logTauDeviation, Math.Log(prior.MaxTauSquared));
        for (var i = 0; i < SmoothnessProposal.Knots; i++)
        {
            var logTauSquared = _smoothness.Knot(i);
            Vectors.Combine(Math.Exp(logTauSquared), _information, 1, scratch.Ones, spread);
            Vectors.Divide(squaredScores, spread, scratch.Trial);
            _smoothness.SetLogDensity(
                i,
                logTauSquared - (0.5 * (Vectors.SumOfLogs(spread) + Vectors.Sum(scratch.Trial)))
            );
        }

        _smoothness.Normalise();
        _hasSmoothness = true;
        return _smoothness;
    }

    /// <summary>Constants and scratch space that the approximations of one chain share.</summary>
    internal sealed class Workspace
    {
        public Workspace(SplinePrior prior)
        {
            var order = prior.Order;
            Ones = new AlignedBuffer(order);
            UnitVariances = new AlignedBuffer(order);
            Gradient = new AlignedBuffer(order);
            Estimate = new AlignedBuffer(order);
            Step = new AlignedBuffer(order);
            Trial = new AlignedBuffer(order);
            Product = new AlignedBuffer(order);
            Moments = new AlignedBuffer((2 * Lanes.Pad(order)) + Lanes.Widest);
            GradientGrid = new GradientModel.Workspace(order);
            Ones.Span.Fill(1);
            for (var k = 1; k < order; k++)
            {
                UnitVariances[k] = 1 / prior.UnitPrecisions[k];
            }
        }

        public GradientModel.Workspace GradientGrid { get; }

        public AlignedBuffer Ones { get; }

        public AlignedBuffer UnitVariances { get; }

        public AlignedBuffer Gradient { get; }

        public AlignedBuffer Estimate { get; }

        public AlignedBuffer Step { get; }

        public AlignedBuffer Trial { get; }

        public AlignedBuffer Product { get; }

        public AlignedBuffer Moments { get; }
    }
}
