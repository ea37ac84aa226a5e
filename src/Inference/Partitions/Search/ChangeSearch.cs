using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Search;

/// <summary>
/// The one search for changes, of any kind and in any number of channels. It starts from the scores' seeds, and then moves, drops
/// and adds cuts until each is more likely than not, given the others. Each step reads only the samples between a cut's neighbours,
/// so a round costs time in proportion to the length.
/// </summary>
internal sealed class ChangeSearch(SharedPartition partition)
{
    private const int MostRounds = 8;

    // A cut moves only to gain this many nats, since each move has both its neighbours weighed again.
    private const double WorthMoving = 1;

    // Log odds of this much are beyond doubt.
    private const double Beyond = 7;

    /// <summary>The cuts of one channel.</summary>
    public static SharedPartition Of(
        IChangeScore score,
        PartitionPrior limits,
        CancellationToken cancellation = default
    ) => new ChangeSearch(new SharedPartition([score], new Sharing([1]), limits, cancellation)).Run();

    public SharedPartition Run()
    {
        if (partition.Limits.MaxSegments == 1)
        {
            return partition;
        }

        Seed();
        for (var round = 0; round < MostRounds; round++)
        {
            var before = partition.Cuts.ToList();
            before.ForEach(Move);
            DropWeakest();
            JoinNeighbours();
            Array.ForEach(partition.Stretches, AddAll);
            if (before.SequenceEqual(partition.Cuts))
            {
                return partition;
            }
        }

        DropWeakest();
        return partition;
    }

    /// <summary>The posterior of each cut given the others, and of one more in each stretch between them.</summary>
    public static SearchPosterior Posterior(SharedPartition partition)
    {
        var search = new ChangeSearch(partition);
        var cuts = partition.Cuts.ToList();
        var pairs = cuts.Zip(cuts.Skip(1), search.Weigh).ToList();
        WeighedCut Found(SharedCut cut, int j)
        {
            partition.Remove(cut);
            var alone = search.Describe(new CutScan(partition, partition.Around(cut)));
            partition.Add(cut);

            // Each of two cuts can be sure given the other, while the pair itself is doubtful.
            var beside = pairs.Take(Math.Max(j - 1, 0)..(j + 1)).OfType<PairOdds>();
            return alone with
            {
                LogOdds = beside.Select(pair => pair.LogOddsOf(alone.Position)).Append(alone.LogOdds).Min(),
            };
        }

        var further = partition.IsFull ? [] : partition.Stretches.Select(stretch => new CutScan(partition, stretch));
        return new SearchPosterior(
            [.. cuts.Select(Found)],
            [.. further.Where(scan => double.IsFinite(scan.LogOdds)).Select(search.Describe)]
        );
    }

    private WeighedCut Describe(CutScan scan)
    {
        const int PlacesAveraged = 32;
        const double Luck = 4;

        // A change that was only just found owes that partly to luck, which also makes its peak too sharp.
        var position = scan.Position(power: scan.LogOdds > 0 ? (scan.LogOdds + Luck) / (scan.LogOdds + (2 * Luck)) : 1);
        var sharp = scan.Position();
        var changes = new double[partition.Scores.Count];
        var places = changes.Length == 1 ? 1 : PlacesAveraged;
        for (var i = 0; i < places; i++)
        {
            var factors = partition.LogFactorsAt(sharp.Quantile((i + 0.5) / places));
            Blas.AddMultiple(partition.Sharing.Probabilities(factors), 1.0 / places, changes);
        }

        return new WeighedCut(scan.LogOdds, position, changes);
    }

    // The channels take turns, so that the likeliest seeds of each set the positions. Some spare ones are let in beyond the limit.
    private void Seed()
    {
        var limits = partition.Limits;
        var seeds = partition
            .Scores.SelectMany((score, channel) => score.Seeds().Select((position, rank) => (rank, channel, position)))
            .OrderBy(seed => seed.rank);
        foreach (var (_, channel, position) in seeds)
        {
            var near = partition.Cuts.MinBy(cut => Math.Abs(cut.Position - position));
            var cut = new SharedCut(position, new bool[partition.Scores.Count]);
            if (near is not null && Math.Abs(near.Position - position) < limits.MinSegment)
            {
                partition.Remove(near);
                cut = near;
            }
            else if (
                partition.Cuts.Count >= 2 * limits.MaxSegments
                || Math.Min(position, limits.Length - position) < limits.MinSegment
            )
            {
                continue;
            }

            cut.Changes[channel] = true;
            partition.Add(cut);
        }
    }

    private void Move(SharedCut cut)
    {
        partition.Remove(cut);
        var scan = new CutScan(partition, partition.Around(cut));
        if (double.IsFinite(scan.LogOdds))
        {
            var gains = scan.LogOddsAt(scan.Mode) > scan.LogOddsAt(cut.Position) + WorthMoving;
            var moved = CutAt(gains ? scan.Mode : cut.Position);
            partition.Add(!gains && moved.Changes.SequenceEqual(cut.Changes) ? cut : moved);
        }
    }

    private double Weighed(SharedCut cut)
    {
        partition.Remove(cut);
        var logOdds = new CutScan(partition, partition.Around(cut)).LogOdds;
        partition.Add(cut);
        return logOdds;
    }

    private void DropWeakest()
    {
        var odds = partition.Cuts.ToList().ConvertAll(Weighed);
        while (odds.Count > 0 && odds.Min() is var least && (least <= 0 || odds.Count >= partition.Limits.MaxSegments))
        {
            var weakest = odds.IndexOf(least);
            partition.Remove(partition.Cuts[weakest]);
            odds.RemoveAt(weakest);
            for (var j = Math.Max(weakest - 1, 0); j <= weakest && j < odds.Count; j++)
            {
                odds[j] = Weighed(partition.Cuts[j]);
            }
        }
    }

    // Two cuts can lie on both sides of one change, each barred from it by the other, or can fence off a chance excursion.
    private void JoinNeighbours()
    {
        for (var j = partition.Cuts.Count - 1; j > 0; j = Math.Min(j, partition.Cuts.Count) - 1)
        {
            var (earlier, later) = (partition.Cuts[j - 1], partition.Cuts[j]);
            if (Weigh(earlier, later) is { } pair && pair.OfBoth < Math.Max(pair.OfOne, 0))
            {
                partition.Remove(earlier);
                partition.Remove(later);
                TryAdd(partition.Stretches[j - 1]);
            }
        }
    }

    // Chib's identity: the odds of both, summed over their places, are those with the first at its own, over its probability there.
    private PairOdds? Weigh(SharedCut earlier, SharedCut later)
    {
        // Two plain cuts of one channel that are well apart cannot stand for one change.
        const int WellApart = 160;
        const double Plain = 50;
        var shared = partition.Scores.Where((_, c) => earlier.Changes[c] && later.Changes[c]).ToList();
        var isApart =
            partition.Limits.Gaps.Observed(new Extent(earlier.Position, later.Position))
            > Math.Max(WellApart, 2 * partition.Limits.MinSegment);
        if (
            shared.Exists(score => !score.IsLikelihood)
            || (shared.Count > 0 && isApart && Weighed(earlier) > Plain && Weighed(later) > Plain)
        )
        {
            return null;
        }

        partition.Remove(earlier);
        partition.Remove(later);
        var one = new CutScan(partition, partition.Stretches.First(stretch => stretch.End > later.Position));
        double OfBoth(SharedCut first, SharedCut second)
        {
            var ofFirst = partition.LogOddsOf(first, exactly: true);
            partition.Add(second);
            var logProbability =
                partition.LogOddsOf(first, exactly: false) - new CutScan(partition, partition.Around(first)).LogOdds;
            partition.Remove(second);
            partition.Add(first);
            var ofSecond = new CutScan(partition, partition.Around(second)).LogOdds;
            partition.Remove(first);
            return ofFirst + ofSecond - logProbability;
        }

        // The two ends give the same but for the scores' approximations. A doubtful pair is read from both.
        var ofBoth = OfBoth(earlier, later);
        if (
            later.Position - earlier.Position < 2 * partition.Limits.MinSegment
            && partition.Limits.MinSegment >= Sweeps.SettingsRules.ShortestSegment
        )
        {
            // Two spectra this close may only fence off one jump, which flatters the reading that has the jump in its window.
            ofBoth = double.MinNumber(ofBoth, OfBoth(later, earlier));
        }
        else if (!(ofBoth > Math.Max(one.LogOdds, 0) + Beyond))
        {
            // A score that fits its noise anew can miss the best fit with one of the two.
            ofBoth = double.MaxNumber(ofBoth, OfBoth(later, earlier));
        }

        partition.Add(earlier);
        partition.Add(later);
        return double.IsFinite(ofBoth) && double.IsFinite(one.LogOdds)
            ? new PairOdds(one.LogOdds, one.Position(), ofBoth)
            : null;
    }

    private void AddAll(Extent stretch)
    {
        var open = new Queue<Extent>([stretch]);
        while (open.TryDequeue(out var range))
        {
            if (TryAdd(range) is { } cut)
            {
                open.Enqueue(range with { End = cut });
                open.Enqueue(range with { Start = cut });
            }
        }
    }

    private int? TryAdd(Extent range)
    {
        if (partition.IsFull || new CutScan(partition, range) is not { LogOdds: > 0 } scan)
        {
            return null;
        }

        partition.Add(CutAt(scan.Mode));
        return scan.Mode;
    }

    // With the channels that more likely change there than not, and at least one.
    private SharedCut CutAt(int position)
    {
        var probabilities = partition.Sharing.Probabilities(partition.LogFactorsAt(position));
        var least = Math.Min(0.5, probabilities.Max());
        return new SharedCut(position, Array.ConvertAll(probabilities, probability => probability >= least));
    }

    /// <summary>The log odds of one cut and of two, against none, between the neighbours of a pair.</summary>
    private sealed record PairOdds(double OfOne, CutPosition PositionOfOne, double OfBoth)
    {
        /// <summary>Of a cut at about this position, whether alone or as one of the pair.</summary>
        public double LogOddsOf(CutPosition position)
        {
            var near = Math.Min(PositionOfOne.Between(position.Quantile(0.005), position.Quantile(0.995)), 1);
            return LogSpace.Sum(OfBoth, OfOne + Math.Log(near)) - LogSpace.Sum(0, OfOne + Math.Log(1 - near));
        }
    }
}
