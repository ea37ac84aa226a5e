using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>
/// The chain of a Gaussian-process model. Its state is θ and the noise (ξ, e) of <see cref="ConditionedProcess"/>, with
/// target p(θ) Z̃(θ) N(ξ, e) w, where Z̃ is the marginal likelihood of the pseudo-data and w is the true likelihood of
/// the curve over the stand-in. Under that target, θ and the curve have exactly their posterior.
/// </summary>
internal sealed class AdaptiveMetropolisSampler : IChainSampler
{
    public const int AdaptEvery = 50;
    public const double TargetAcceptance = 0.234;

    private const double TargetTurnAcceptance = 0.35;
    private const int JumpEvery = 2;

    // At this angle the proposed noise is independent of the current.
    private const double WidestAngle = Math.PI / 2;

    // Divided by √dimension, this is the best step of a random walk on a normal target.
    private const double FirstStep = 2.4;

    // A chain starts with its noise shrunk by this factor, which keeps its curve near the mode.
    private const double StartingNoiseScale = 0.5;

    private readonly KnotGrid _knots;
    private readonly KnotLikelihood _likelihood;
    private readonly HyperparameterMode _mode;
    private readonly RandomStream _random;
    private readonly int _burnIn;
    private readonly double[] _theta;
    private ConditionedProcess _process;
    private ConditionedProcess _otherProcess;
    private Point _current;
    private Point _proposed;

    // The random walk's step, the angle of the curve's step, and how many of each were accepted since they were last tuned.
    private double _step;
    private double _angle = WidestAngle;
    private double _stepsAccepted;
    private double _turnsAccepted;

    public AdaptiveMetropolisSampler(
        Kernel kernel,
        KnotGrid knots,
        KnotLikelihood likelihood,
        HyperparameterMode mode,
        RandomStream random,
        int burnIn,
        SamplerState? saved
    )
    {
        _knots = knots;
        _likelihood = likelihood;
        _mode = mode;
        _random = random;
        _burnIn = burnIn;
        _process = new ConditionedProcess(kernel, knots);
        _otherProcess = new ConditionedProcess(kernel, knots);
        _current = new Point(knots, _process);
        _proposed = new Point(knots, _process);
        _theta = [.. mode.Theta];
        _step = FirstStep / Math.Sqrt(mode.Theta.Length);
        if (saved is null)
        {
            _current.DrawNoise(random);
            _current.ScaleNoise(StartingNoiseScale);
        }
        else
        {
            Restore(saved);
        }

        if (!double.IsFinite(_process.Condition(_theta, mode.Data)) || !_process.PrepareDraws())
        {
            throw new ArithmeticException(
                "The kernel's covariance is not positive definite at the start of the chain."
            );
        }

        _current.Evaluate(_process, likelihood);
    }

    public int Iteration { get; private set; }

    public ReadOnlySpan<int> Cuts => [];

    /// <summary>The log of the target without N(ξ, e). Its exponential estimates the joint density of θ and the data.</summary>
    public double LogPosterior => _process.LogSurrogate + _current.LogWeight;

    public MoveTally Moves { get; } = new();

    [MethodImpl(Lanes.Hot)]
    public void Advance()
    {
        var turned = MoveCurve();
        var stepped = MoveHyperparameters();
        Moves.Record(Move.Coefficients, turned);
        Moves.Record(Move.Hyperparameters, stepped);
        if (Iteration % JumpEvery == 0)
        {
            Moves.Record(Move.Jump, Jump());
        }

        _turnsAccepted += turned ? 1 : 0;
        _stepsAccepted += stepped ? 1 : 0;
        Iteration++;
        if (Iteration % AdaptEvery == 0 && Iteration <= _burnIn)
        {
            Tune();
        }
    }

    /// <summary>θ, then the log PSD at the knots.</summary>
    public Draw CurrentDraw()
    {
        double[] parameters = [.. _process.Theta, .. _current.Curve.First(_knots.Count)];
        var rounded = Array.ConvertAll(parameters, value => (float)value);
        return new Draw(Iteration - 1, LogPosterior, _current.LogLikelihood, [], rounded);
    }

    public SamplerState Save() =>
        new(
            Iteration,
            _random.State,
            [],
            [.. _process.Theta, .. _current.Noise.Span],
            [_step, _angle, _stepsAccepted, _turnsAccepted],
            Moves.Counts
        );

    private void Restore(SamplerState saved)
    {
        Iteration = saved.Iteration;
        _random.State = saved.Random;
        Moves.Counts = saved.Moves;
        _step = saved.Tuning[0];
        _angle = saved.Tuning[1];
        _stepsAccepted = saved.Tuning[2];
        _turnsAccepted = saved.Tuning[3];
        saved.Parameters.AsSpan(0, _theta.Length).CopyTo(_theta);
        saved.Parameters.AsSpan(_theta.Length).CopyTo(_current.Noise);
    }

    // Each size grows if its move was accepted more often than its target, by less in each round.
    private void Tune()
    {
        var round = Iteration / AdaptEvery;
        var gain = 2 / Math.Sqrt(round);
        var stepAcceptance = _stepsAccepted / AdaptEvery;
        var turnAcceptance = _turnsAccepted / AdaptEvery;
        _step *= Math.Exp(gain * (stepAcceptance - TargetAcceptance));
        _angle = Math.Min(_angle * Math.Exp(gain * (turnAcceptance - TargetTurnAcceptance)), WidestAngle);
        _stepsAccepted = 0;
        _turnsAccepted = 0;
    }

    // A rotation towards fresh noise leaves N(ξ, e) invariant, so only the weights enter the ratio:
    //
    //     log ratio = proposed.LogWeight − current.LogWeight
    [MethodImpl(Lanes.Hot)]
    private bool MoveCurve()
    {
        _proposed.DrawNoise(_random);
        _proposed.TurnNoiseFrom(_current, _angle);
        return TryProposed(_process, logRatio: 0);
    }

    // A random walk shaped by the curvature at the maximum. It is symmetric, so logProposalRatio = 0.
    [MethodImpl(Lanes.Hot)]
    private bool MoveHyperparameters()
    {
        MultivariateMixture.Draw(_process.Theta, _step, _mode.Spread, _random, _theta);
        return TryTheta(logProposalRatio: 0);
    }

    // An independent proposal from the mixture q of the modes, which crosses between modes that the walk would not:
    //
    //     logProposalRatio = log q(θ) − log q(θ′)
    private bool Jump()
    {
        _mode.Modes.Draw(_random, _theta);
        var logProposalRatio = _mode.Modes.LogDensity(_process.Theta) - _mode.Modes.LogDensity(_theta);
        return TryTheta(logProposalRatio);
    }

    // The noise stays, so the curve follows θ to θ′. With logSurrogate = log p(θ) Z̃(θ),
    //
    //     logSurrogateRatio = logSurrogate′ − logSurrogate + logProposalRatio
    //     log ratio         = logSurrogateRatio + proposed.LogWeight − current.LogWeight
    //
    // The first is cheap, and screens the proposal. The remainder is the part of it that the screen did not use.
    [MethodImpl(Lanes.Hot)]
    private bool TryTheta(double logProposalRatio)
    {
        _current.Noise.Span.CopyTo(_proposed.Noise);
        var proposedLogSurrogate = _otherProcess.Condition(_theta, _mode.Data);
        var logSurrogateRatio = proposedLogSurrogate - _process.LogSurrogate + logProposalRatio;
        if (!DelayedAcceptance.Passes(logSurrogateRatio, _random, out var remainder) || !_otherProcess.PrepareDraws())
        {
            return false;
        }

        var accepted = TryProposed(_otherProcess, remainder);
        if (accepted)
        {
            (_process, _otherProcess) = (_otherProcess, _process);
        }

        return accepted;
    }

    private bool TryProposed(ConditionedProcess process, double logRatio)
    {
        _proposed.Evaluate(process, _likelihood);
        var accepted = _random.Accepts(logRatio + _proposed.LogWeight - _current.LogWeight);
        if (accepted)
        {
            (_current, _proposed) = (_proposed, _current);
        }

        return accepted;
    }

    /// <summary>Noise, the curve it stands for, and that curve's weight.</summary>
    internal sealed class Point(KnotGrid knots, ConditionedProcess shape)
    {
        public AlignedBuffer Noise { get; } = new(2 * knots.Stride);

        public AlignedBuffer Curve { get; } = new(shape.CurveLength);

        public double LogLikelihood { get; private set; }

        public double LogWeight { get; private set; }

        public void DrawNoise(RandomStream random)
        {
            random.FillNormal(Noise.First(knots.Count));
            random.FillNormal(Noise.Slice(knots.Stride, knots.Count));
        }

        public void ScaleNoise(double factor) => Vectors.Combine(factor, Noise, 0, Noise, Noise);

        /// <summary>noise = cos(angle) · the origin's noise + sin(angle) · noise.</summary>
        [MethodImpl(Lanes.Inline)]
        public void TurnNoiseFrom(Point origin, double angle)
        {
            var (sin, cos) = Math.SinCos(angle);
            Vectors.Combine(cos, origin.Noise, sin, Noise, Noise);
        }

        public void Evaluate(ConditionedProcess process, KnotLikelihood likelihood)
        {
            var standIn = process.Curve(Noise, Curve);
            LogLikelihood = likelihood.LogLikelihood(Curve);
            LogWeight = LogLikelihood - standIn;
        }
    }
}
