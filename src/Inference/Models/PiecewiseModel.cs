using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>A piecewise stationary series: the chains and the evidence that follow from any model of one segment.</summary>
internal abstract class PiecewiseModel(Analysis analysis, ModelId id)
{
    public ModelId Id => id;

    protected Analysis Analysis => analysis;

    public IChainSampler CreateSampler(int replicate, SamplerState? saved = null)
    {
        var random = analysis.RandomStream(id, replicate);
        var sampler = new ReversibleJumpSampler(
            CreateSegmentModel(),
            analysis.Partitions,
            analysis.CutProposal,
            random,
            analysis.Schedule.BurnIn
        );
        if (saved is not null)
        {
            sampler.Restore(saved);
            return sampler;
        }

        // The first two replicates start as far apart as they can.
        var most = analysis.Partitions.MaxSegments;
        var segments = replicate switch
        {
            0 => 1,
            1 => most,
            _ => 1 + random.Below(most),
        };
        sampler.Start(segments);
        return sampler;
    }

    public EvidenceEstimate EstimateEvidence(IReadOnlyList<IReadOnlyList<Draw>> chains)
    {
        var random = analysis.RandomStream(id, Analysis.EvidenceStream);
        return new PartitionEvidence(CreateSegmentModel(), analysis.Partitions, random).Estimate(chains);
    }

    /// <summary>A column for each cut of a partition of this many segments.</summary>
    protected static IEnumerable<DrawColumn> CutColumns(int segments) =>
        Enumerable
            .Range(0, segments - 1)
            .Select(j => new DrawColumn($"cut.{j + 1}", draw => j < draw.Cuts.Length ? draw.Cuts[j] : double.NaN));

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

    protected abstract ISegmentModel CreateSegmentModel();
}
