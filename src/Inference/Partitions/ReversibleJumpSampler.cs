using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Partitions;

/// <summary>The chain of the spline model, over the cuts and each segment's τ² and coefficients.</summary>
internal sealed class ReversibleJumpSampler : IChainSampler
{
    private readonly PartitionState _state;
    private readonly RandomStream _random;
    private readonly int _burnIn;
    private readonly CoefficientMove _coefficients;
    private readonly SmoothnessMove _smoothness;
    private readonly BirthDeathMove _birthDeath;
    private readonly RelocationMove _relocation;
    private readonly CutGibbsMove? _gibbs;

    public ReversibleJumpSampler(
        PartitionState state,
        CutProposal cutProposal,
        RandomStream random,
        int burnIn,
        CutGibbsMove? gibbs = null
    )
    {
        (_state, _random, _burnIn, _gibbs) = (state, random, burnIn, gibbs);
        _coefficients = new(state, random);
        _smoothness = new(state, random);
        _birthDeath = new(state, cutProposal, random);
        _relocation = new(state, cutProposal, random);
    }

    public int Iteration { get; private set; }

    public ReadOnlySpan<int> Cuts => _state.Cuts;

    public MoveTally Moves { get; } = new();

    public double LogPosterior =>
        LogLikelihood + _state.Prior.LogProbability(Cuts) + Total(segment => segment.LogPrior);

    private double LogLikelihood => Total(segment => segment.LogLikelihood);

    // A checkpoint holds the log likelihood, τ² and the coefficients of each segment.
    private int SavedWidth => 2 + _state.Spline.Order;

    /// <summary>Starts from this many segments, with cuts from the prior and coefficients wider than their posterior.</summary>
    public void Start(int segments)
    {
        var cuts = new int[segments - 1];
        _state.Prior.Draw(cuts, _random);
        _state.SetCuts(cuts);
        for (var j = 0; j < segments; j++)
        {
            // Where the approximation is poor, a wide draw can land on a cliff that no step gets off.
            var (segment, spread) = (_state[j], 2.0);
            do
            {
                segment.Draw(_state.Approximate(cuts, j), _random, spread);
                spread *= 0.7;
            } while (
                spread > 0.01
                && !(segment.LogTarget > segment.Approximation.LogEvidence - (4 * _state.Spline.Order) - 20)
            );
        }
    }

    public void Restore(SamplerState saved)
    {
        (Iteration, _random.State, _coefficients.Step, Moves.Counts) = (
            saved.Iteration,
            saved.Random,
            saved.Tuning[0],
            saved.Moves
        );
        (_coefficients.Modelled, _relocation.Tuning) = (saved.Tuning[1] > 0, saved.Tuning[2..]);
        _state.SetCuts(saved.Cuts);
        for (var j = 0; j < _state.Count; j++)
        {
            var values = saved.Parameters.AsSpan(j * SavedWidth, SavedWidth);
            _state[j].Attach(_state.Approximate(saved.Cuts, j), values[1]);
            _state[j].SetCoefficients(values[2..], values[0]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void Advance()
    {
        // The segments that a chain starts with say nothing of those it settles on, so the tuning starts afresh.
        if (Iteration == _burnIn / 3)
        {
            _coefficients.Modelled = true;
        }

        var adaptationRate = Iteration < _burnIn ? 1 / Math.Sqrt(Iteration + 10) : 0;
        for (var j = 0; j < _state.Count; j++)
        {
            _smoothness.GivenCoefficients(j);
            Moves.Record(Move.Smoothness, _smoothness.GivenWhitened(j));
            Moves.Record(Move.Coefficients, _coefficients.Try(j, adaptationRate));
        }

        if (_state.Prior.MaxSegments > 1)
        {
            var birth = _random.Below(2) == 0;
            Moves.Record(birth ? Move.Birth : Move.Death, _birthDeath.Try(birth, settling: Iteration < _burnIn / 3));
        }

        // The Gibbs step holds the spectra still. A relocation carries them along, so now and then it is tried as well.
        if (_state.Count > 1 && (_gibbs is null || _random.Below(8) == 0))
        {
            Moves.Record(Move.Relocation, _relocation.Try(adapting: _gibbs is null && Iteration < _burnIn));
        }

        if (_state.Count > 1 && _gibbs is not null)
        {
            Moves.Record(Move.CutGibbs, _gibbs.Try());
        }

        Iteration++;
    }

    /// <summary>Each segment contributes τ², then c_0..c_M.</summary>
    [MethodImpl(Lanes.Hot)]
    public Draw CurrentDraw()
    {
        var width = 1 + _state.Spline.Order;
        var parameters = new float[_state.Count * width];
        for (var j = 0; j < _state.Count; j++)
        {
            parameters[j * width] = (float)_state[j].TauSquared;
            for (var k = 1; k < width; k++)
            {
                parameters[(j * width) + k] = (float)_state[j].Coefficients[k - 1];
            }
        }

        return new(Iteration - 1, LogPosterior, LogLikelihood, Cuts.ToArray(), parameters);
    }

    public SamplerState Save()
    {
        var parameters = new List<double>();
        for (var j = 0; j < _state.Count; j++)
        {
            parameters.AddRange([
                _state[j].LogLikelihood,
                _state[j].TauSquared,
                .. _state[j].Coefficients.First(_state.Spline.Order),
            ]);
        }

        return new(
            Iteration,
            _random.State,
            Cuts.ToArray(),
            [.. parameters],
            [_coefficients.Step, _coefficients.Modelled ? 1 : 0, .. _relocation.Tuning],
            Moves.Counts
        );
    }

    private double Total(Func<SegmentState, double> term)
    {
        double total = 0;
        for (var j = 0; j < _state.Count; j++)
        {
            total += term(_state[j]);
        }

        return total;
    }
}
