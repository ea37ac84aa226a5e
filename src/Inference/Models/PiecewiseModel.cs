using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>A piecewise stationary series: the chains and the evidence that follow from a mean and any noise.</summary>
internal abstract class PiecewiseModel(ModelSet models, ModelId id)
{
    private readonly Mean _mean = new(models.Problem.Settings.Lines == LineChoice.Auto ? models.Lines : null);
    private readonly Lock _weighing = new();
    private CandidatePartitions? _candidates;

    public ModelId Id => id;

    protected Problem Problem => models.Problem;

    protected bool HasLines => Problem.Settings.Lines == LineChoice.Auto;

    private Extent[]? FixedSegments =>
        Problem.Partitions.FixedCuts is { } cuts ? Problem.Partitions.Segments(cuts) : null;

    public IChainSampler CreateSampler(int replicate, SamplerState? saved = null)
    {
        var random = models.RandomStream(id, replicate);
        var sampler = new ReversibleJumpSampler(
            CreateSegmentModel(),
            Problem.Partitions,
            models.CutProposal,
            random,
            Problem.Settings.BurnIn!.Value,
            Candidates(),
            tunesPasses: Problem.Settings.InRounds
        );
        if (saved is not null)
        {
            sampler.Restore(saved);
            return sampler;
        }

        // A screening run has no time to search, so it starts where the pilot ended.
        if (replicate == 0 && Problem.Settings.InRounds)
        {
            sampler.Start(Problem.Plan.Likeliest);
            return sampler;
        }

        // The first two replicates start as far apart as they can.
        var most = Problem.Partitions.MaxSegments;
        var segments = replicate switch
        {
            0 => 1,
            1 => most,
            2 when Problem.Settings.InRounds => 1,
            _ => 1 + random.Below(most),
        };
        sampler.Start(segments);
        return sampler;
    }

    public EvidenceEstimate EstimateEvidence(IReadOnlyList<IReadOnlyList<Draw>> chains)
    {
        var random = models.RandomStream(id, ModelSet.EvidenceStream);
        var fewestProposals = Problem.Settings.InRounds
            ? Rounds.ScreeningLength
            : PartitionEvidence.UsualFewestProposals;
        return FixedSegments is { } segments
            ? new SegmentwiseEvidence(CreateSegmentModel(), segments, random).Estimate(chains, fewestProposals)
            : new PartitionEvidence(CreateSegmentModel(), Problem.Partitions, random).Estimate(chains, fewestProposals);
    }

    public Sinusoid[] Lines(ReadOnlySpan<float> parameters) => HasLines ? LineDraws.Read(parameters) : [];

    public IEnumerable<DrawColumn> Columns(IReadOnlyList<Draw> draws)
    {
        var segments = draws.Max(draw => draw.Segments);
        var mostLines = draws.Max(draw => Enumerable.Range(0, draw.Segments).Max(j => Lines(draw.Segment(j)).Length));
        return
        [
            .. CutColumns(segments),
            .. NoiseColumns(segments),
            .. HasLines ? LineColumns(segments, mostLines) : [],
        ];
    }

    /// <summary>The columns name.1, name.2 and so on, each followed by the suffix.</summary>
    protected static IEnumerable<DrawColumn> SegmentColumns(
        int segments,
        string name,
        string suffix,
        Func<ReadOnlySpan<float>, double> value
    ) =>
        Enumerable
            .Range(0, segments)
            .Select(j => new DrawColumn($"{name}.{j + 1}{suffix}", draw =>
                j < draw.Segments ? value(draw.Segment(j)) : double.NaN
            ));

    protected abstract IEnumerable<DrawColumn> NoiseColumns(int segments);

    protected abstract INoiseModel CreateNoise(ISampleSource samples);

    private static IEnumerable<DrawColumn> CutColumns(int segments) =>
        Enumerable
            .Range(0, segments - 1)
            .Select(j => new DrawColumn($"cut.{j + 1}", draw => j < draw.Cuts.Length ? draw.Cuts[j] : double.NaN));

    private IEnumerable<DrawColumn> LineColumns(int segments, int mostLines)
    {
        IEnumerable<DrawColumn> OfEachLine(string name, Func<Sinusoid, double> value) =>
            Enumerable
                .Range(0, mostLines)
                .SelectMany(i =>
                    SegmentColumns(segments, name, $".{i + 1}", parameters =>
                        Lines(parameters).Skip(i).Select(value).FirstOrDefault(double.NaN)
                    )
                );

        return
        [
            .. SegmentColumns(segments, "lines", "", parameters => Lines(parameters).Length),
            .. OfEachLine("line_frequency", line => line.Frequency),
            .. OfEachLine("line_cos", line => line.Cosine),
            .. OfEachLine("line_sin", line => line.Sine),
        ];
    }

    // All of this model's chains share them.
    private CandidatePartitions? Candidates()
    {
        if (Problem.Plan.Candidates.Length == 0)
        {
            return null;
        }

        lock (_weighing)
        {
            return _candidates ??= new CandidatePartitions(
                CreateSegmentModel(),
                Problem.Partitions,
                Problem.Plan.Candidates
            );
        }
    }

    private SegmentModel CreateSegmentModel() =>
        _mean.Plus(CreateNoise, new PlainSamples(Problem.Samples, FixedSegments, Problem.IntegratedGaps));
}
