using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>An ARMA process of unknown orders as a model of one segment: the proposals and moves of one chain.</summary>
internal sealed class ArmaSegmentModel : IBackgroundModel
{
    // The moves are cheap beside those of the partition, so a segment has several rounds of them an iteration.
    private const int RoundsAnIteration = 3;
    private const int RedrawsARound = 2;
    private const int ZeroStepsARound = 12;
    private const int ReflectionsATurn = 6;
    private const long ProposalBudgetBytes = 64 << 20;

    private readonly SharedFits<ArmaProposal> _proposals;
    private readonly Func<IArmaLikelihood> _createLikelihood;
    private readonly ArmaPrefixLikelihoods? _prefixes;
    private readonly AutoregressionScan _scan;
    private readonly OrderSearch _search;
    private readonly ArmaMoves _moves;
    private readonly ZeroMoves _zeroMoves;

    /// <param name="samples">The series.</param>
    /// <param name="prior">Of a segment.</param>
    /// <param name="likelihood">Exact or Whittle.</param>
    /// <param name="taper">For the Whittle likelihood.</param>
    /// <param name="proposals">Shared by chains that agree in all the other arguments.</param>
    public ArmaSegmentModel(
        ISampleSource samples,
        ArmaPrior prior,
        Likelihood likelihood,
        double taper,
        SharedFits<ArmaProposal> proposals
    )
    {
        Samples = samples;
        Prior = prior;
        _proposals = proposals;
        if (likelihood == Likelihood.Exact)
        {
            var exact = new ExactArmaLikelihood.Workspace(samples.Length, prior.Bases);
            _createLikelihood = () => new ExactArmaLikelihood(exact);
            _prefixes = new ArmaPrefixLikelihoods(exact.Innovations, samples.Length);
        }
        else
        {
            var whittle = new WhittleArmaLikelihood.Workspace(samples.Length, prior.Bases, taper);
            _createLikelihood = () => new WhittleArmaLikelihood(whittle);
        }

        Trial = _createLikelihood();
        _scan = new AutoregressionScan(prior, samples.Length);
        _search = new OrderSearch(prior, _scan, _createLikelihood());
        _moves = new ArmaMoves(prior);
        _zeroMoves = new ZeroMoves(prior);
    }

    public ISampleSource Samples { get; }

    public ArmaPrior Prior { get; }

    /// <summary>The likelihood in which a segment tries another residual.</summary>
    public IArmaLikelihood Trial { get; set; }

    public ArmaPrefixLikelihoods Prefixes => _prefixes!;

    public int BirthsAnIteration => 3;

    public bool CanScan => _prefixes is not null;

    public double[] Tuning
    {
        get => [];
        set { }
    }

    public static SharedFits<ArmaProposal> CreateProposals() => new(ProposalBudgetBytes, proposal => proposal.Bytes);

    public ISegment CreateSegment() => CreateBackground();

    public IBackground CreateBackground() => new ArmaSegment(this);

    public IArmaLikelihood CreateLikelihood() => _createLikelihood();

    public ArmaProposal Propose(Extent extent) =>
        _proposals.Get(Samples.CoreOf(extent), this, static (model, core) => model.Search(core));

    /// <summary>That of the autoregressions alone.</summary>
    public double ApproximateLogEvidence(Extent extent)
    {
        _scan.Fit(Samples.Of(extent), Prior.Bases);
        return LogSpace.Sum(_scan.LogEvidences);
    }

    public double ProposalLogEvidence(Extent extent) => Propose(extent).LogEvidence;

    public double ProposalLogPsd(Extent extent, double frequency)
    {
        var best = Propose(extent).Modes[0];
        return best.LogVariance + best.Filter.LogShape(frequency);
    }

    public void Begin(Phase phase) { }

    public int Rounds => RoundsAnIteration;

    public void Update(ISegment segment, Phase phase, RandomStream random, MoveTally moves)
    {
        for (var round = Rounds; round > 0; round--)
        {
            UpdateOnce(segment, phase, random, moves);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void UpdateOnce(ISegment segment, Phase phase, RandomStream random, MoveTally moves)
    {
        var arma = (ArmaSegment)segment;
        for (var i = 0; i < RedrawsARound; i++)
        {
            moves.Record(Move.Jump, _moves.Redraw(arma, random));
        }

        _zeroMoves.Update(arma, ZeroStepsARound, random, moves);
        moves.Record(Move.Orders, _moves.ChangeOrders(arma, random));
        moves.Record(Move.Length, _moves.ChangeLength(arma, random));
        moves.Record(Move.Coefficients, _moves.Step(arma, random));

        // These turns leave the orders as they are, so their number may depend on them.
        var turns = 1 + (arma.Point.Filter.Orders.Total / ReflectionsATurn);
        for (var turn = 0; turn < turns; turn++)
        {
            moves.Record(Move.Reflection, _moves.TurnReflection(arma, random));
        }
    }

    private ArmaProposal Search(Extent core)
    {
        var searched = Samples.SearchedFor(core);
        if (searched.Length == 0 || searched.Contains(core))
        {
            return _search.Fit(Samples.Of(core), isThorough: searched.Length > 0);
        }

        var alike = Array.ConvertAll(searched, Propose);
        return _search.Refit(Samples.Of(core), alike);
    }
}
