using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Partitions.Search;

/// <summary>A cut, and which channels change there.</summary>
internal sealed record SharedCut(int Position, bool[] Changes);

/// <summary>
/// The cuts that a search has so far, and the odds of one more. A set of K cuts in T samples has a prior in proportion to
/// √K! (0.2/T)^K. So the first change has odds of 1 to 5, and each makes the next a little likelier. One series is one channel.
/// </summary>
/// <param name="scores">One for each channel.</param>
/// <param name="sharing">Joins their evidence.</param>
/// <param name="limits">The length, the least distance between cuts, and the most segments.</param>
/// <param name="cancellation">Ends any search that uses it.</param>
internal sealed class SharedPartition(
    IReadOnlyList<IChangeScore> scores,
    Sharing sharing,
    PartitionPrior limits,
    CancellationToken cancellation = default
)
{
    private const double OddsOfFirst = 0.2;

    // A channel's factors are remembered until they amount to this many times its length.
    private const int LengthsRemembered = 8;
    private const int FewestRemembered = 100_000;

    private readonly SortedList<int, SharedCut> _cuts = [];
    private readonly List<int>[] _edges = [.. scores.Select(_ => new List<int> { 0, limits.Length })];
    private readonly Dictionary<Extent, double[]>[] _known =
    [
        .. scores.Select(_ => new Dictionary<Extent, double[]>()),
    ];
    private readonly long[] _remembered = new long[scores.Count];

    public IReadOnlyList<IChangeScore> Scores => scores;

    public Sharing Sharing => sharing;

    public PartitionPrior Limits => limits;

    /// <summary>In rising order.</summary>
    public IList<SharedCut> Cuts => _cuts.Values;

    public bool IsFull => _cuts.Count + 1 >= limits.MaxSegments;

    /// <summary>The samples between each two cuts.</summary>
    public Extent[] Stretches => Extent.Between([.. _cuts.Keys], limits.Length);

    /// <summary>Of one more cut at a given sample.</summary>
    public static double LogPriorOdds(int others, int length) => Math.Log(OddsOfFirst * Math.Sqrt(others + 1) / length);

    public void Add(SharedCut cut)
    {
        _cuts.Add(cut.Position, cut);
        foreach (var edges in EdgesOf(cut))
        {
            edges.Insert(~edges.BinarySearch(cut.Position), cut.Position);
        }
    }

    public void Remove(SharedCut cut)
    {
        _cuts.Remove(cut.Position);
        foreach (var edges in EdgesOf(cut))
        {
            edges.RemoveAt(edges.BinarySearch(cut.Position));
        }
    }

    /// <summary>A channel's segment that holds a sample.</summary>
    public Extent SegmentOf(int channel, int sample)
    {
        var edges = _edges[channel];
        var found = edges.BinarySearch(sample);
        var first = found >= 0 ? found : ~found - 1;
        return new Extent(edges[first], edges[first + 1]);
    }

    /// <summary>The samples that all of a cut's channels have in the segments beside it. The partition must be without it.</summary>
    public Extent Around(SharedCut cut)
    {
        var segments = Enumerable
            .Range(0, scores.Count)
            .Where(channel => cut.Changes[channel])
            .Select(channel => SegmentOf(channel, cut.Position))
            .ToList();
        return new Extent(segments.Max(segment => segment.Start), segments.Min(segment => segment.End));
    }

    /// <summary>Each channel's log Bayes factor of a change at a position.</summary>
    public double[] LogFactorsAt(int position) =>
        [.. scores.Select((_, channel) => LogFactor(channel, SegmentOf(channel, position), position))];

    /// <summary>The posterior log odds of adding this very cut, but for the prior of its set of channels.</summary>
    /// <param name="cut">It must not be there.</param>
    /// <param name="exactly">Asks each score for its exact factor, where that differs from its scan's.</param>
    public double LogOddsOf(SharedCut cut, bool exactly)
    {
        double Own(int channel, Extent segment) =>
            (exactly ? scores[channel].ExactLogFactor(segment, cut.Position) : null)
            ?? LogFactor(channel, segment, cut.Position);
        var channels = Enumerable.Range(0, scores.Count).Where(channel => cut.Changes[channel]);
        return LogPriorOdds(_cuts.Count, limits.Length)
            + channels.Sum(channel => sharing.Weights[channel] * Own(channel, SegmentOf(channel, cut.Position)));
    }

    public double LogFactor(int channel, Extent segment, int position) =>
        position > segment.Start && position < segment.End
            ? LogFactors(channel, segment)[position - segment.Start]
            : double.NegativeInfinity;

    /// <summary>Entry i is the posterior log odds of one more cut after i of the range's samples, whatever the limit on their number.</summary>
    public double[] LogOddsIn(Extent range)
    {
        var logOdds = new double[range.Length];
        Array.Fill(logOdds, double.NegativeInfinity);
        var logPrior = LogPriorOdds(_cuts.Count, limits.Length);
        int[] inner = [.. _cuts.Keys.Where(cut => cut > range.Start && cut < range.End)];
        var atPosition = new double[scores.Count];
        foreach (var (start, end) in inner.Prepend(range.Start).Zip(inner.Append(range.End)))
        {
            if (end - start < 2 * limits.MinSegment)
            {
                continue;
            }

            Extent[] segments = [.. scores.Select((_, channel) => SegmentOf(channel, start))];
            double[][] factors = [.. segments.Select((segment, channel) => LogFactors(channel, segment))];
            for (var position = start + limits.MinSegment; position <= end - limits.MinSegment; position++)
            {
                for (var channel = 0; channel < atPosition.Length; channel++)
                {
                    atPosition[channel] = factors[channel][position - segments[channel].Start];
                }

                logOdds[position - range.Start] =
                    logPrior + (atPosition.Length == 1 ? atPosition[0] : sharing.LogFactor(atPosition));
            }
        }

        return logOdds;
    }

    private double[] LogFactors(int channel, Extent segment)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!_known[channel].TryGetValue(segment, out var factors))
        {
            if (_remembered[channel] > Math.Max(FewestRemembered, (long)LengthsRemembered * limits.Length))
            {
                _known[channel].Clear();
                _remembered[channel] = 0;
            }

            factors = _known[channel][segment] = scores[channel].LogFactors(segment);
            _remembered[channel] += segment.Length;
        }

        return factors;
    }

    private IEnumerable<List<int>> EdgesOf(SharedCut cut) => _edges.Where((_, channel) => cut.Changes[channel]);
}
