using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Archives;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>Sinusoids of unknown number, frequency and amplitude as a term of the mean, in any noise.</summary>
internal sealed class LineModel : ITermModel
{
    private const long ChoiceBudgetBytes = 1 << 20;
    private const int PassesAStepOfAllLines = 4;

    private readonly LineMoves _lineMoves;
    private readonly CandidateMoves _candidateMoves;
    private ArchiveMoves? _archiveMoves;

    /// <param name="samples">The series and its candidates.</param>
    /// <param name="noise">Made on those samples.</param>
    /// <param name="choices">Shared by chains that agree in the series and the noise.</param>
    public LineModel(LinedSamples samples, INoiseModel noise, SharedFits<CandidateChoice> choices)
    {
        Samples = samples;
        Noise = noise;
        Proposal = new LineProposal(samples, noise, choices);
        _lineMoves = new LineMoves(samples);
        _candidateMoves = new CandidateMoves(this);
    }

    public LinedSamples Samples { get; }

    public INoiseModel Noise { get; }

    public LineProposal Proposal { get; }

    public bool CanScan => true;

    public static SharedFits<CandidateChoice> CreateChoices() => new(ChoiceBudgetBytes, choice => choice.Bytes);

    public ITerm CreateTerm() => new LineTerm(this);

    /// <summary>With no lines, or with those that stand out.</summary>
    public double ApproximateLogEvidence(Extent extent, double without)
    {
        var ofNone = without + Samples.Prior.LogDensity([], extent.Length);
        if (!Samples.MayHaveLines || Samples.Catalogue(extent) is not { Likely: not 0 } catalogue)
        {
            return ofNone;
        }

        var ofLines = Samples.Subset(catalogue, catalogue.Likely).LogEvidence;
        return LogSpace.Sum(ofNone, Noise.ApproximateLogEvidence(extent.Without(catalogue.Likely)) + ofLines);
    }

    public void Learn(ILookup<Extent, float[]> draws) =>
        _archiveMoves = Noise is ArmaNoiseModel arma ? new ArchiveMoves(Samples, arma, draws) : null;

    [MethodImpl(Lanes.Hot)]
    public void Update(SegmentState segment, int pass, RandomStream random, MoveTally moves)
    {
        if (_lineMoves.Update(segment, stepsAll: pass % PassesAStepOfAllLines == 1, random, moves))
        {
            segment.Refresh();
        }

        _candidateMoves.Update(segment, random, moves);
        _archiveMoves?.Update(segment, random, moves);
    }
}
