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
    private double _angle = Math.PI / 2;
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
        (_knots, _likelihood, _mode, _random, _burnIn) = (knots, likelihood, mode, random, burnIn);
        (_process, _otherProcess) = (new(kernel, knots), new(kernel, knots));
        (_current, _proposed) = (new(knots, _process), new(knots, _process));
        (_theta, _step) = ([.. mode.Theta], 2.4 / Math.Sqrt(mode.Theta.Length));
        if (saved is null)
        {
            _current.DrawNoise(random);
            Vectors.Combine(0.5, _current.Noise, 0, _current.Noise, _current.Noise);
        }
        else
        {
            (Iteration, random.State, Moves.Counts) = (saved.Iteration, saved.Random, saved.Moves);
            (_step, _angle, _stepsAccepted, _turnsAccepted) = (
                saved.Tuning[0],
                saved.Tuning[1],
                saved.Tuning[2],
                saved.Tuning[3]
            );
            saved.Parameters.AsSpan(0, _theta.Length).CopyTo(_theta);
            saved.Parameters.AsSpan(_theta.Length).CopyTo(_current.Noise);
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
        if (Iteration % 2 == 0)
        {
            Moves.Record(Move.Jump, Jump());
        }

        (_turnsAccepted, _stepsAccepted) = (_turnsAccepted + (turned ? 1 : 0), _stepsAccepted + (stepped ? 1 : 0));
        if (++Iteration % AdaptEvery == 0 && Iteration <= _burnIn)
        {
            var gain = 2 / Math.Sqrt(Iteration / AdaptEvery);
            _step *= Math.Exp(gain * ((_stepsAccepted / AdaptEvery) - TargetAcceptance));
            _angle = Math.Min(_angle * Math.Exp(gain * ((_turnsAccepted / AdaptEvery) - 0.35)), Math.PI / 2);
            (_stepsAccepted, _turnsAccepted) = (0, 0);
        }
    }

    /// <summary>θ, then the log PSD at the knots.</summary>
    public Draw CurrentDraw() =>
        new(
            Iteration - 1,
            LogPosterior,
            _current.LogLikelihood,
            [],
            Array.ConvertAll<double, float>([.. _process.Theta, .. _current.Curve.First(_knots.Count)], value =>
                (float)value
            )
        );

    public SamplerState Save() =>
        new(
            Iteration,
            _random.State,
            [],
            [.. _process.Theta, .. _current.Noise.Span],
            [_step, _angle, _stepsAccepted, _turnsAccepted],
            Moves.Counts
        );

    // A rotation towards fresh noise leaves N(ξ, e) invariant, so only the weights enter the ratio.
    [MethodImpl(Lanes.Hot)]
    private bool MoveCurve()
    {
        var (sin, cos) = Math.SinCos(_angle);
        _proposed.DrawNoise(_random);
        Vectors.Combine(cos, _current.Noise, sin, _proposed.Noise, _proposed.Noise);
        return TryProposed(_process, 0);
    }

    // A random walk shaped by the curvature at the maximum. The noise stays, so the curve follows θ.
    [MethodImpl(Lanes.Hot)]
    private bool MoveHyperparameters()
    {
        NormalMixture.Draw(_process.Theta, _step, _mode.Spread, _random, _theta);
        return TryTheta(0);
    }

    // An independent proposal, which crosses between modes that the walk would not.
    private bool Jump()
    {
        _mode.Modes.Draw(_random, _theta);
        return TryTheta(_mode.Modes.LogDensity(_process.Theta) - _mode.Modes.LogDensity(_theta));
    }

    [MethodImpl(Lanes.Hot)]
    private bool TryTheta(double logProposalRatio)
    {
        _current.Noise.Span.CopyTo(_proposed.Noise);
        var accepted =
            Screening.Passes(
                _otherProcess.Condition(_theta, _mode.Data) - _process.LogSurrogate + logProposalRatio,
                _random,
                out var remainder
            )
            && _otherProcess.PrepareDraws()
            && TryProposed(_otherProcess, remainder);
        (_process, _otherProcess) = accepted ? (_otherProcess, _process) : (_process, _otherProcess);
        return accepted;
    }

    private bool TryProposed(ConditionedProcess process, double logRatio)
    {
        _proposed.Evaluate(process, _likelihood);
        var accepted = _random.Accepts(logRatio + _proposed.LogWeight - _current.LogWeight);
        (_current, _proposed) = accepted ? (_proposed, _current) : (_current, _proposed);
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

        public void Evaluate(ConditionedProcess process, KnotLikelihood likelihood)
        {
            var standIn = process.Curve(Noise, Curve);
            LogLikelihood = likelihood.LogLikelihood(Curve);
            LogWeight = LogLikelihood - standIn;
        }
    }
}
