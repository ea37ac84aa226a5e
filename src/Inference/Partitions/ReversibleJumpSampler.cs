using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Partitions;

/// <summary>The chain over the cuts and each segment's parameters, for any model of a segment.</summary>
internal sealed class ReversibleJumpSampler : IChainSampler
{
    // The Gibbs draw holds the parameters still. A relocation transports them, so now and then it is tried as well.
    private const int RelocationBesideGibbsOneIn = 8;
    private const int IterationsARepartition = 4;

    private readonly ISegmentModel _model;
    private readonly PartitionState _state;
    private readonly RandomStream _random;
    private readonly int _burnIn;
    private readonly BirthDeathMove _birthDeath;
    private readonly RelocationMove _relocation;
    private readonly CutGibbsMove? _gibbs;
    private readonly RepartitionMove? _repartition;
    private readonly List<float> _written = [];

    // One for each fixed segment, or one for all if the cuts move. None if the model's passes are not varied.
    private readonly PassTuning[] _passTunings;

    public ReversibleJumpSampler(
        ISegmentModel model,
        PartitionPrior prior,
        CutProposal cutProposal,
        RandomStream random,
        int burnIn,
        CandidatePartitions? candidates = null,
        bool tunesPasses = false
    )
    {
        _model = model;
        _random = random;
        _burnIn = burnIn;
        _state = new PartitionState(model, prior);
        _birthDeath = new BirthDeathMove(_state, cutProposal, random);
        _relocation = new RelocationMove(_state, cutProposal, random);
        _gibbs = model.CanScan && prior.HasMovingCuts ? new CutGibbsMove(_state, random) : null;
        _repartition = candidates is { CanDraw: true } ? new RepartitionMove(_state, candidates, random) : null;
        var tunings = tunesPasses && model.Passes > 1 ? 1 + (prior.FixedCuts?.Length ?? 0) : 0;
        _passTunings = [.. Enumerable.Range(0, tunings).Select(_ => new PassTuning(model.Passes))];
    }

    public int Iteration { get; private set; }

    public ReadOnlySpan<int> Cuts => _state.Cuts;

    public MoveTally Moves { get; } = new();

    public double LogPosterior =>
        LogLikelihood + _state.Prior.LogProbability(Cuts) + Total(segment => segment.LogPrior);

    private double LogLikelihood => Total(segment => segment.LogLikelihood);

    /// <summary>Starts from this many segments, unless the cuts are fixed, with cuts from the prior and parameters wider than their posterior.</summary>
    public void Start(int segments)
    {
        if (_state.Prior.FixedCuts is not { } cuts)
        {
            cuts = new int[segments - 1];
            _state.Prior.Draw(cuts, _random);
            cuts = _state.Prior.WithEnoughObserved(cuts);
        }

        Start(cuts);
    }

    /// <summary>Starts from these cuts, with parameters wider than their posterior.</summary>
    public void Start(int[] cuts)
    {
        _state.SetCuts(cuts);
        for (var j = 0; j < _state.Count; j++)
        {
            _state[j].Disperse(_state.Prior.Segment(cuts, j), _random);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void Advance()
    {
        var phase = new Phase(Iteration, _burnIn);
        _model.Begin(phase);
        for (var j = 0; j < _state.Count; j++)
        {
            int? passes = _passTunings.Length == 0 ? null : _passTunings[Math.Min(j, _passTunings.Length - 1)].Passes;
            _model.Update(_state[j], phase with { Passes = passes }, _random, Moves);
        }

        if (_state.Prior.HasMovingCuts)
        {
            MovePartition(phase);
        }

        TunePasses();
        Iteration++;
    }

    [MethodImpl(Lanes.Hot)]
    public Draw CurrentDraw()
    {
        _written.Clear();
        Span<int> widths = stackalloc int[_state.Count];
        for (var j = 0; j < _state.Count; j++)
        {
            var before = _written.Count;
            _state[j].Write(_written);
            widths[j] = _written.Count - before;
        }

        return new Draw(Iteration - 1, LogPosterior, LogLikelihood, Cuts.ToArray(), _written.ToArray())
        {
            Widths = Draw.UnlessEqual(widths),
        };
    }

    public SamplerState Save()
    {
        var parameters = new List<double>();
        for (var j = 0; j < _state.Count; j++)
        {
            _state[j].Save(parameters);
        }

        double[] tuning = [.. _model.Tuning, .. _passTunings.SelectMany(own => own.State), .. _relocation.Tuning];
        return new SamplerState(Iteration, _random.State, Cuts.ToArray(), [.. parameters], tuning, Moves.Counts);
    }

    public void Restore(SamplerState saved)
    {
        Iteration = saved.Iteration;
        _random.State = saved.Random;
        Moves.Counts = saved.Moves;

        var read = _model.Tuning.Length;
        _model.Tuning = saved.Tuning[..read];
        foreach (var tuning in _passTunings)
        {
            tuning.State = saved.Tuning[read..(read + PassTuning.Width)];
            read += PassTuning.Width;
        }

        _relocation.Tuning = saved.Tuning[read..];

        _state.Restore(saved.Cuts, saved.Parameters);
    }

    [MethodImpl(Lanes.Hot)]
    private void MovePartition(Phase phase)
    {
        if (Iteration % IterationsARepartition == 0 && _repartition?.Try() is { } accepted)
        {
            Moves.Record(Move.Repartition, accepted);
        }

        for (var i = 0; i < _model.BirthsAnIteration; i++)
        {
            var birth = _random.Below(2) == 0;
            Moves.Record(birth ? Move.Birth : Move.Death, _birthDeath.Try(birth, phase.IsSettling));
        }

        if (_state.Count > 1)
        {
            MoveCuts(phase);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void MoveCuts(Phase phase)
    {
        if (_gibbs is null)
        {
            Moves.Record(Move.Relocation, _relocation.Try(adapting: phase.IsBurnIn));
            return;
        }

        // The Gibbs draw reaches every position, so no landmarks are learnt beside it.
        if (_random.Below(RelocationBesideGibbsOneIn) == 0)
        {
            Moves.Record(Move.Relocation, _relocation.Try(adapting: false));
        }

        Moves.Record(Move.CutGibbs, _gibbs.Try());
    }

    private void TunePasses()
    {
        if (_passTunings is [var only])
        {
            only.Note(Iteration, LogLikelihood, LogPosterior);
            return;
        }

        for (var j = 0; j < _passTunings.Length; j++)
        {
            _passTunings[j].Note(Iteration, _state[j].LogLikelihood, _state[j].LogLikelihood + _state[j].LogPrior);
        }
    }

    private double Total(Func<ISegment, double> term)
    {
        double total = 0;
        for (var j = 0; j < _state.Count; j++)
        {
            total += term(_state[j]);
        }

        return total;
    }
}
