using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>A piecewise stationary series: the chains and the evidence that follow from any noise.</summary>
internal abstract class PiecewiseModel(ModelSet models, ModelId id)
{
    private readonly Lock _weighing = new();
    private CandidatePartitions? _candidates;

    public ModelId Id => id;

    protected Problem Problem => models.Problem;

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

    public IEnumerable<DrawColumn> Columns(IReadOnlyList<Draw> draws)
    {
        var segments = draws.Max(draw => draw.Segments);
        return
        [
            .. CutColumns(segments),
            .. NoiseColumns(segments),
            .. Problem.Settings.Lines == LineChoice.Auto ? LineColumns(draws, segments) : [],
            .. Problem.Preparation.Drifts.Where(drift => drift.IsLikely).SelectMany(DriftColumns),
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

    protected abstract ISegmentModel CreateNoise(PlainSamples samples);

    private static IEnumerable<DrawColumn> CutColumns(int segments) =>
        Enumerable
            .Range(0, segments - 1)
            .Select(j => new DrawColumn($"cut.{j + 1}", draw => j < draw.Cuts.Length ? draw.Cuts[j] : double.NaN));

    // A coefficient that a draw lacks is 0.
    private static IEnumerable<DrawColumn> DriftColumns(FittedDrift drift)
    {
        IEnumerable<DrawColumn> OfCurve(string name, Func<DriftDraw, double[]> curve) =>
            Enumerable
                .Range(0, drift.Draws.Max(one => curve(one).Length))
                .Select(k => new DrawColumn($"{name}.{k + 1}", draw =>
                    curve(
                            drift.Draws[
                                new RandomStream(
                                    BitConverter.SingleToInt32Bits((float)draw.LogPosterior),
                                    draw.Iteration
                                ).Below(drift.Draws.Length)
                            ]
                        )
                        .ElementAtOrDefault(k)
                ));
        var j = drift.Spectrum + 1;
        return
        [
            .. OfCurve($"drift_scale.{j}", one => one.Curves[0]),
            .. Enumerable
                .Range(1, drift.Draws.Max(one => one.Orders.Ar))
                .SelectMany(lag => OfCurve($"drift_ar.{j}.{lag}", one => lag <= one.Orders.Ar ? one.Curves[lag] : [])),
            .. Enumerable
                .Range(1, drift.Draws.Max(one => one.Orders.Ma))
                .SelectMany(lag =>
                    OfCurve($"drift_ma.{j}.{lag}", one => lag <= one.Orders.Ma ? one.Curves[one.Orders.Ar + lag] : [])
                ),
        ];
    }

    private IEnumerable<DrawColumn> LineColumns(IReadOnlyList<Draw> draws, int segments)
    {
        var lines = draws
            .Distinct()
            .ToDictionary(
                draw => draw,
                draw =>
                    Enumerable
                        .Range(0, draw.Segments)
                        .Select(j => Problem.LinesOf(draw, j).OrderBy(line => line.Frequency).ToArray())
                        .ToArray()
            );
        var most = lines.Values.Max(ofDraw => ofDraw.Max(ofSegment => ofSegment.Length));
        IEnumerable<DrawColumn> OfEachSegment(string name, string suffix, Func<Sinusoid[], double> value) =>
            Enumerable
                .Range(0, segments)
                .Select(j => new DrawColumn($"{name}.{j + 1}{suffix}", draw =>
                    j < draw.Segments ? value(lines[draw][j]) : double.NaN
                ));
        IEnumerable<DrawColumn> OfEachLine(string name, Func<Sinusoid, double> value) =>
            Enumerable
                .Range(0, most)
                .SelectMany(i => OfEachSegment(name, $".{i + 1}", all => i < all.Length ? value(all[i]) : double.NaN));

        return
        [
            .. OfEachSegment("lines", "", all => all.Length),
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

    private ISegmentModel CreateSegmentModel() =>
        CreateNoise(new PlainSamples(Problem.Samples, FixedSegments, Problem.IntegratedGaps));
}
