using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Finds the changes on which a model's chains disagree. Their average then says how many chains went each way, and no more.</summary>
internal static class ChainDisagreement
{
    // Chains that have mixed differ by far less, even over a few hundred draws.
    private const double LeastDifference = 0.5;

    /// <summary>Among the changes that are shown and those that any one chain would show, in order.</summary>
    public static List<DisputedChange> Among(Problem problem, IReadOnlyList<IReadOnlyList<Draw>> chains, Fit shown)
    {
        (int From, int To) Near(int cut) => problem.Gaps.Near(cut, problem.Settings.ShortestSegment / 2);
        var places = shown
            .ChangePoints.Select(cut => (cut.Index, Near(cut.Index).From, Near(cut.Index).To))
            .Concat(chains.SelectMany(chain => OwnChanges(chain, Near)));
        var disputes = new List<DisputedChange>();
        foreach (var (index, from, to) in places)
        {
            var shares = chains.Select(chain => chain.Average(draw => draw.HasCutWithin(from, to) ? 1 : 0)).ToList();
            var isNew = !disputes.Any(earlier => earlier.Index >= from && earlier.Index <= to);
            if (isNew && shares.Max() - shares.Min() > LeastDifference)
            {
                var time = problem.Series.Times?[index - 1];
                disputes.Add(new DisputedChange(index, time, Math.Round(shares.Min(), 4), Math.Round(shares.Max(), 4)));
            }
        }

        return [.. disputes.OrderBy(dispute => dispute.Index)];
    }

    /// <summary>The fit, with those of its changes marked that lie near a disputed one.</summary>
    public static Fit Mark(Fit fit, IReadOnlyList<DisputedChange> disputes) =>
        fit with
        {
            ChangePoints = [.. fit.ChangePoints.Select(cut => cut with { Disputed = disputes.Any(cut.IsNear) })],
        };

    private static IEnumerable<(int Index, int From, int To)> OwnChanges(
        IReadOnlyList<Draw> chain,
        Func<int, (int From, int To)> near
    )
    {
        var tally = new PartitionTally();
        foreach (var draw in chain)
        {
            tally.Add(draw.Cuts, 1);
        }

        var cuts = ModalPartition.Of(tally, chain);
        return cuts.Select(
            (cut, j) =>
                (
                    cut,
                    Math.Min(near(cut).From, tally.CutQuantile(cuts.Length + 1, j, 0.1)),
                    Math.Max(near(cut).To, tally.CutQuantile(cuts.Length + 1, j, 0.9))
                )
        );
    }
}
