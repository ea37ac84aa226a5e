using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>An ARMA process of unknown orders as a segment's noise: the proposals and moves of one chain.</summary>
internal sealed class ArmaNoiseModel : ISegmentModel
{
    // The moves are cheap beside those of the partition, so a segment has several passes of them an iteration, and
    // more where all the segments are short.
    private const int FewestPasses = 2;
    private const int MostPasses = 8;
    private const int SamplesAnIteration = 800;

    // The order is drawn up to a little beyond those that the proposal holds, and now and then among all.
    private const int OrdersBeyondProposal = 6;
    private const int AllOrdersOneIn = 8;

    // Newton's step costs the cube of the order, so above this one it is taken in ever fewer passes.
    private const int OrderOfEveryStep = 20;

    // A model that is only screened is not worth a search for its archive.
    private const int FirstWithArchive = 64;

    private const int ReflectionsATurn = 6;
    private const long ProposalBudgetBytes = 64 << 20;

    private readonly SharedFits<ArmaProposal> _proposals;
    private readonly Func<IArmaLikelihood> _createLikelihood;
    private readonly Lazy<ArmaPrefixLikelihoods>? _prefixes;
    private readonly GappedArmaLikelihood? _gapped;
    private readonly OrderSearch? _searchOfFilled;
    private readonly AutoregressionScan _scan;
    private readonly OrderSearch _search;
    private readonly ZeroMoves _zeroMoves;
    private readonly ArchiveMove _archiveMove;
    private readonly Lazy<LatticeMoves>? _lattice;

    private readonly Dictionary<Extent, ArmaFilter[]> _missed = [];
    private readonly Dictionary<Extent, ArmaProposal> _extended = [];

    /// <param name="samples">The series.</param>
    /// <param name="prior">Of a segment.</param>
    /// <param name="likelihood">Exact or Whittle.</param>
    /// <param name="taper">For the Whittle likelihood.</param>
    /// <param name="proposals">Shared by chains that agree in all the other arguments.</param>
    public ArmaNoiseModel(
        PlainSamples samples,
        ArmaPrior prior,
        Likelihood likelihood,
        double taper,
        SharedFits<ArmaProposal> proposals
    )
    {
        Samples = samples;
        Prior = prior;
        Passes = Math.Clamp(SamplesAnIteration / samples.Longest, FewestPasses, MostPasses);
        _proposals = proposals;
        _scan = new AutoregressionScan(prior, samples.Longest);
        if (likelihood == Likelihood.Exact)
        {
            var exact = new ExactArmaLikelihood.Workspace(samples.Longest, prior.Bases);
            _createLikelihood = () => new ExactArmaLikelihood(exact);
            if (samples.Gaps.Count > 0)
            {
                var gapped = new GappedArmaLikelihood.Workspace(exact, samples.Gaps);
                _createLikelihood = () => new GappedArmaLikelihood(gapped);
                _gapped = new GappedArmaLikelihood(gapped);
                _searchOfFilled = new OrderSearch(prior, _scan, new ExactArmaLikelihood(exact));
            }

            _lattice = new Lazy<LatticeMoves>(() => new LatticeMoves(prior));
            _prefixes = new Lazy<ArmaPrefixLikelihoods>(() =>
                new ArmaPrefixLikelihoods(exact.Innovations, samples.Longest)
            );
        }
        else
        {
            var whittle = new WhittleArmaLikelihood.Workspace(samples.Longest, prior.Bases, taper);
            _createLikelihood = () => new WhittleArmaLikelihood(whittle);
        }

        _search = new OrderSearch(prior, _scan, _createLikelihood());
        Moves = new ArmaMoves(prior);
        _zeroMoves = new ZeroMoves(prior);
        _archiveMove = new ArchiveMove(prior);
    }

    public PlainSamples Samples { get; }

    public ArmaPrior Prior { get; }

    public ArmaMoves Moves { get; }

    public ArmaPrefixLikelihoods Prefixes => _prefixes!.Value;

    public int BirthsAnIteration => 3;

    public int Passes { get; init; }

    public bool CanScan => _prefixes is not null;

    public static SharedFits<ArmaProposal> CreateProposals() => new(ProposalBudgetBytes, proposal => proposal.Bytes);

    public double[] Tuning
    {
        get => [];
        set { }
    }

    public ISegment CreateSegment() => new ArmaNoise(this);

    public IArmaLikelihood CreateLikelihood() => _createLikelihood();

    public ArmaProposal Propose(Extent extent)
    {
        // A core that has lost most of the observed samples says nothing of them.
        var core = Samples.CoreOf(extent);
        var keepsMost = 4 * Samples.Gaps.Observed(core) >= 3 * Samples.Gaps.Observed(extent);
        var shared = Shared(keepsMost ? core : extent);
        if (!_missed.TryGetValue(extent, out var filters))
        {
            return shared;
        }

        if (!_extended.TryGetValue(extent, out var extended))
        {
            extended = _extended[extent] = _search.Extend(Samples.Of(extent), extent, shared, filters);
        }

        return extended;
    }

    public bool Reach(Extent extent, IReadOnlyList<float[]> missed)
    {
        ArmaFilter Read(float[] parameters)
        {
            var filter = new ArmaFilter(Prior.Bases);
            ArmaNoise.ReadFilter(parameters, filter);
            return filter;
        }

        _missed[extent] = [.. missed.Select(Read).Where(filter => filter.Ma.Order > 0)];
        return _missed[extent].Length > 0;
    }

    /// <summary>That of the autoregressions alone.</summary>
    public double ApproximateLogEvidence(Extent extent)
    {
        _scan.Fit(Samples.Of(extent), Prior.Bases);
        var ofFilled = LogSpace.Sum(_scan.LogEvidences);
        return _gapped is null ? ofFilled : ofFilled + CorrectionForGaps(_gapped, extent);
    }

    public void Update(ISegment segment, Phase phase, RandomStream random, MoveTally moves)
    {
        var arma = (ArmaNoise)segment;
        var archive =
            phase.Iteration >= FirstWithArchive && Samples.Dwells(arma.Extent)
                ? arma.Proposal.Archive(this, arma.Extent)
                : null;
        for (var pass = phase.Passes ?? Passes; pass > 0; pass--)
        {
            Pass(arma, archive, random, moves);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Pass(ArmaNoise arma, ZeroArchive? archive, RandomStream random, MoveTally moves)
    {
        moves.Record(Move.Jump, Moves.Redraw(arma, random));
        if (!LongSegments.HasTurn(arma.Extent.Length, random))
        {
            return;
        }

        if (archive is { Count: > 0 })
        {
            moves.Record(Move.ArchiveJump, _archiveMove.Try(arma, archive, random));
        }
        else
        {
            moves.Record(Move.Jump, Moves.Redraw(arma, random));
        }

        _zeroMoves.Update(arma, random, moves);
        if (random.Below(Math.Max(arma.Point.Filter.Orders.Total, OrderOfEveryStep)) < OrderOfEveryStep)
        {
            moves.Record(Move.Coefficients, Moves.Step(arma, random));
        }

        // Above the mixed orders, the lattice does the work of the other moves.
        var hasLattice = arma.Likelihood.CanComplete;
        var highest = hasLattice ? ArmaFilter.HighestMixedOrder : Prior.Bases;
        if (arma.Point.Filter.Ar.Order <= highest)
        {
            moves.Record(Move.Orders, Moves.ChangeOrders(arma, highest, random));
            moves.Record(Move.Length, Moves.ChangeLength(arma, highest, random));

            // These turns leave the orders as they are, so their number may depend on them.
            var turns = 1 + (arma.Point.Filter.Orders.Total / ReflectionsATurn);
            for (var turn = 0; turn < turns; turn++)
            {
                moves.Record(Move.Reflection, Moves.TurnReflection(arma, random));
            }
        }

        if (hasLattice && arma.Point.Filter.Ma.Order == 0)
        {
            _lattice?.Value.Update(arma, HighestOrderToDraw(arma, random), random, moves);
        }
    }

    // How the likelihood of the scan's best autoregression changes when the filled samples are integrated out.
    private double CorrectionForGaps(GappedArmaLikelihood gapped, Extent extent)
    {
        var filter = new ArmaFilter(Prior.Bases);
        filter.Ar.SetReflections(_scan.Reflections, _scan.BestOrder);
        gapped.Bind(Samples.Of(extent), extent);
        static double Highest(ArmaScore score) => score.LogLikelihood(Math.Log(score.Variance));
        var change = Highest(gapped.Score(filter)) - Highest(gapped.ScoreAsComplete(filter));
        return double.IsFinite(change) ? change : 0;
    }

    private int HighestOrderToDraw(ArmaNoise segment, RandomStream random)
    {
        var most = Prior.MostFor(segment.Extent.Length);
        var likely = (2 * segment.Proposal.HighestArOrder) + OrdersBeyondProposal;
        return random.Below(AllOrdersOneIn) == 0 ? most : Math.Min(likely, most);
    }

    private ArmaProposal Shared(Extent core) => _proposals.Get(core, this, static (model, core) => model.Search(core));

    private ArmaProposal Search(Extent core)
    {
        var isThorough = Samples.Dwells(core);
        var ofFilled = Samples.Gaps.In(core).IsEmpty ? null : _searchOfFilled?.Fit(Samples.Of(core), core, isThorough);
        return _search.Fit(Samples.Of(core), core, isThorough, ofFilled);
    }
}
