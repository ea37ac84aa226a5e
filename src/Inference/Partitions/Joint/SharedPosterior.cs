using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>The cuts that a search found, and one more that each stretch between them might hold.</summary>
/// <param name="Cuts">In no order.</param>
/// <param name="AnyChangeProbability">Of at least one cut.</param>
internal sealed record SharedPosterior(IReadOnlyList<SharedCut> Cuts, double AnyChangeProbability)
{
    private const int BurnInOneIn = 10;

    // Away from the cuts that were found, each stretch has this many candidates.
    private const int RunsAStretch = 128;

    /// <summary>Each cut given the others, which are then taken to be independent.</summary>
    public static SharedPosterior Conditional(JointPartition partition)
    {
        var search = new JointSearch(partition);
        var found = partition
            .Cuts.ToList()
            .ConvertAll(cut => search.WithoutCut(cut, scan => PosteriorOf(scan, partition)));
        var further = partition.IsFull
            ? []
            : partition.Stretches.Select(stretch => PosteriorOf(new CutScan(partition, stretch), partition));
        List<SharedCut> cuts = [.. found.Concat(further).OfType<SharedCut>()];
        return new SharedPosterior(cuts, 1 - cuts.Aggregate(1.0, (none, cut) => none * (1 - cut.Probability)));
    }

    /// <summary>Over all partitions. In each draw, the nearest cut on its own side of the midpoints stands for one that was found.</summary>
    public static SharedPosterior Sampled(JointPartition partition, int sweeps, RandomStream random)
    {
        int[] found = [.. partition.Cuts.Select(cut => cut.Position)];
        var edges = CandidateEdges(partition);
        var sampler = new JointSampler(partition, edges, random);
        var draws = Enumerable.Range(0, sweeps).Select(_ => sampler.Advance()).ToList()[(sweeps / BurnInOneIn)..];

        // The cuts that were found come first, and then the stretches between them.
        List<JointCut>[] seen = [.. Enumerable.Range(0, (2 * found.Length) + 1).Select(_ => new List<JointCut>())];
        foreach (var draw in draws)
        {
            var taken = new bool[seen.Length];
            foreach (var (cut, nearest) in ByDistance(draw, found))
            {
                var stretch = found.Length + found.Count(position => position < cut.Position);
                var place = nearest is { } j && !taken[j] ? j : stretch;
                if (!taken[place])
                {
                    taken[place] = true;
                    seen[place].Add(cut);
                }
            }
        }

        return new SharedPosterior(
            [.. seen.Where(own => own.Count > 0).Select(own => Tally(own, edges, draws.Count))],
            draws.Average(draw => draw.Length > 0 ? 1 : 0)
        );
    }

    private static SharedCut? PosteriorOf(CutScan scan, JointPartition partition) =>
        double.IsFinite(scan.LogOdds) ? scan.Posterior(partition) : null;

    private static int[] CandidateEdges(JointPartition partition)
    {
        var search = new JointSearch(partition);
        var edges = new SortedSet<int>();
        foreach (var cut in partition.Cuts.ToList())
        {
            edges.UnionWith([cut.Position, cut.Position + 1, .. search.WithoutCut(cut, scan => scan.Edges)]);
        }

        foreach (var (start, end) in partition.Stretches)
        {
            var steps = Enumerable.Range(0, RunsAStretch).Select(step => (long)step * (end - start) / RunsAStretch);
            edges.UnionWith(steps.Select(step => start + (int)step));
        }

        var first = partition.Limits.MinSegment;
        var afterLast = partition.Limits.Length - first + 1;
        return [first, .. edges.Where(edge => edge > first && edge < afterLast), afterLast];
    }

    private static IEnumerable<(JointCut Cut, int? Nearest)> ByDistance(JointCut[] draw, int[] found)
    {
        int Distance(JointCut cut, int? j) => j is null ? 0 : Math.Abs(found[j.Value] - cut.Position);
        int? Nearest(JointCut cut) => Enumerable.Range(0, found.Length).Cast<int?>().MinBy(j => Distance(cut, j));
        return draw.Select(cut => (Cut: cut, Nearest: Nearest(cut)))
            .OrderBy(entry => Distance(entry.Cut, entry.Nearest));
    }

    private static SharedCut Tally(List<JointCut> seen, int[] edges, int draws)
    {
        var masses = new double[edges.Length - 1];
        foreach (var cut in seen)
        {
            var at = Array.BinarySearch(edges, cut.Position);
            masses[at >= 0 ? at : ~at - 1] += 1.0 / seen.Count;
        }

        double[] changes =
        [
            .. seen[0].Changes.Select((_, channel) => seen.Average(cut => cut.Changes[channel] ? 1 : 0)),
        ];
        return new SharedCut((double)seen.Count / draws, new BinnedPosition(edges, masses).Trimmed(), changes);
    }
}
