using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Sampling;

/// <summary>The posterior of every partition of a short series, from each segment's evidence.</summary>
internal sealed class Enumeration
{
    private readonly Dictionary<string, double> _joint;

    public Enumeration(PartitionPrior prior, Func<Extent, double> logEvidence)
    {
        var known = new Dictionary<Extent, double>();
        double Known(Extent extent) =>
            known.TryGetValue(extent, out var value) ? value : known[extent] = logEvidence(extent);
        double LogJoint(int[] cuts) =>
            prior.LogProbability(cuts) + Enumerable.Range(0, cuts.Length + 1).Sum(j => Known(prior.Segment(cuts, j)));

        _joint = Extend([], prior).ToDictionary(Name, cuts => Math.Exp(LogJoint(cuts)));
    }

    public double LogEvidence => Math.Log(_joint.Values.Sum());

    /// <summary>The sum over partitions of the absolute error of their share of the draws.</summary>
    public double DistanceFrom(IReadOnlyList<Draw> draws)
    {
        var visits = draws.CountBy(draw => Name(draw.Cuts)).ToDictionary();
        var total = _joint.Values.Sum();
        return _joint.Sum(entry =>
            Math.Abs((entry.Value / total) - ((double)visits.GetValueOrDefault(entry.Key) / draws.Count))
        );
    }

    public static List<Draw> Sample(
        ISegmentModel model,
        PartitionPrior prior,
        double[] series,
        RandomStream random,
        int iterations
    )
    {
        var proposal = new CutProposal(ChangeScores.Weights(series, prior.MinSegment));
        var sampler = new ReversibleJumpSampler(model, prior, proposal, random, burnIn: 0);
        sampler.Start(1);
        var draws = new List<Draw>();
        while (draws.Count < iterations)
        {
            sampler.Advance();
            draws.Add(sampler.CurrentDraw());
        }

        return draws;
    }

    private static string Name(int[] cuts) => string.Join(',', cuts);

    private static IEnumerable<int[]> Extend(int[] cuts, PartitionPrior prior)
    {
        yield return cuts;
        var last = cuts.Length + 1 < prior.MaxSegments ? prior.Length - prior.MinSegment : 0;
        for (var cut = cuts.LastOrDefault() + prior.MinSegment; cut <= last; cut++)
        {
            foreach (var longer in Extend([.. cuts, cut], prior))
            {
                yield return longer;
            }
        }
    }
}
