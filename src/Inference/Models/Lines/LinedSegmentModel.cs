using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Archives;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>A segment as sinusoids of unknown number, frequency and amplitude on top of any background.</summary>
internal sealed class LinedSegmentModel : ISegmentModel
{
    private const long ChoiceBudgetBytes = 1 << 20;
    private const int PassesAStepOfAllLines = 4;

    private readonly LineMoves _lineMoves;
    private readonly CandidateMoves _candidateMoves;
    private ArchiveMoves? _archiveMoves;

    /// <param name="samples">The series and its candidates.</param>
    /// <param name="background">Made on those samples.</param>
    /// <param name="choices">Shared by chains that agree in the series and the background.</param>
    public LinedSegmentModel(LinedSamples samples, IBackgroundModel background, SharedFits<CandidateChoice> choices)
    {
        Samples = samples;
        Background = background;
        Proposal = new LineProposal(samples, background, choices);
        _lineMoves = new LineMoves(samples);
        _candidateMoves = new CandidateMoves(this);
    }

    public LinedSamples Samples { get; }

    public IBackgroundModel Background { get; }

    public LineProposal Proposal { get; }

    public int BirthsAnIteration => Background.BirthsAnIteration;

    public int Passes => Background.Passes;

    public bool CanScan => Background.CanScan;

    public double[] Tuning
    {
        get => Background.Tuning;
        set => Background.Tuning = value;
    }

    public static SharedFits<CandidateChoice> CreateChoices() => new(ChoiceBudgetBytes, choice => choice.Bytes);

    public ISegment CreateSegment() => new LinedSegment(this);

    /// <summary>With no lines, or with those that stand out.</summary>
    public double ApproximateLogEvidence(Extent extent)
    {
        var without = Background.ApproximateLogEvidence(extent) + Samples.Prior.LogDensity([], extent.Length);
        if (!Samples.MayHaveLines || Samples.Catalogue(extent) is not { Likely: not 0 } catalogue)
        {
            return without;
        }

        var ofLines = Samples.Subset(catalogue, catalogue.Likely).LogEvidence;
        return LogSpace.Sum(without, Background.ApproximateLogEvidence(extent.Without(catalogue.Likely)) + ofLines);
    }

    public bool Reach(Extent extent, IReadOnlyList<float[]> missed) => Background.Reach(extent, missed);

    public void Learn(ILookup<Extent, float[]> draws) => _archiveMoves = new ArchiveMoves(this, draws);

    public void Begin(Phase phase) => Background.Begin(phase);

    [MethodImpl(Lanes.Hot)]
    public void Update(ISegment segment, Phase phase, RandomStream random, MoveTally moves)
    {
        var lined = (LinedSegment)segment;
        for (var pass = phase.Passes ?? Passes; pass > 0; pass--)
        {
            Background.UpdateOnce(lined.Background, phase, random, moves);
            if (_lineMoves.Update(lined, stepsAll: pass % PassesAStepOfAllLines == 1, random, moves))
            {
                lined.Refresh();
            }

            _candidateMoves.Update(lined, random, moves);
            _archiveMoves?.Update(lined, random, moves);
        }
    }
}
