using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Partitions.Robust;

/// <summary>
/// Finds the cuts that are each more likely than not, given their neighbours. It proposes generously, by splitting the
/// series again and again, and then drops the weakest cut until all that are left hold.
/// </summary>
internal sealed class RobustSearch(double[] series, int minSegment, int maxSegments)
{
    public const double PriorOdds = 0.2;

    // A window proposes a cut if its log Bayes factor, less this much for each halving, is above the first of these.
    // The search for a better one stops at the second.
    private const double CostOfHalving = 0.7;
    private const double WorthProposing = -1;
    private const double Convincing = 5;

    // Halves and quarters are always tried, and smaller parts while they are this long.
    private const int FewestHalvings = 2;
    private const int MostHalvings = 6;
    private const int ShortestOfSmallParts = 600;

    private readonly Dictionary<Extent, WindowTest?> _tests = [];

    /// <summary>Each to within about half a block of its window.</summary>
    public List<int> Cuts()
    {
        if (maxSegments == 1)
        {
            return [];
        }

        var cuts = Propose(new Extent(0, series.Length));
        Prune(cuts);

        // Dropping cuts makes new segments, in which one may hold after all.
        var missed = Extent
            .Between(cuts, series.Length)
            .Where(segment => LogOdds(segment, cuts.Count) > 0)
            .Select(segment => Test(segment)!.BestCut);
        cuts = [.. cuts.Concat(missed).Order()];
        Prune(cuts);
        return cuts;
    }

    /// <summary>The samples from the cut before this one to the cut after it.</summary>
    public Extent Around(IReadOnlyList<int> cuts, int j) =>
        new(j == 0 ? 0 : cuts[j - 1], j == cuts.Count - 1 ? series.Length : cuts[j + 1]);

    public WindowTest? Test(Extent window)
    {
        if (!_tests.TryGetValue(window, out var test))
        {
            test = _tests[window] = WindowTest.Of(series, window, minSegment);
        }

        return test;
    }

    /// <summary>The posterior log odds of a change in a window. Its prior odds grow with its length, and slowly with the changes elsewhere.</summary>
    public double LogOdds(Extent window, int others) =>
        Test(window) is { } test
            ? test.LogFactor + Math.Log(PriorOdds * Math.Sqrt(others + 1) * window.Length / series.Length)
            : double.NegativeInfinity;

    private List<int> Propose(Extent range)
    {
        if (Strongest(range) is not { } cut)
        {
            return [];
        }

        return [.. Propose(new Extent(range.Start, cut)), cut, .. Propose(new Extent(cut, range.End))];
    }

    // Several changes in one window look like a wander, so its overlapping parts are tried too.
    private int? Strongest(Extent range)
    {
        int? strongest = null;
        var evidence = WorthProposing;
        for (var halvings = 0; halvings <= MostHalvings && evidence < Convincing; halvings++)
        {
            if (range.Length >> halvings < (halvings <= FewestHalvings ? WindowTest.Shortest : ShortestOfSmallParts))
            {
                break;
            }

            var steps = 2 << halvings;
            int Edge(int step) => range.Start + (int)((long)step * range.Length / steps);
            for (var step = 0; step + 2 <= steps; step++)
            {
                var test = Test(new Extent(Edge(step), Edge(step + 2)));
                if (test is not null && test.LogFactor - (halvings * CostOfHalving) > evidence)
                {
                    evidence = test.LogFactor - (halvings * CostOfHalving);
                    strongest = test.BestCut;
                }
            }
        }

        return strongest;
    }

    private void Prune(List<int> cuts)
    {
        while (cuts.Count > 0)
        {
            Relocate(cuts);
            var weakest = Enumerable.Range(0, cuts.Count).MinBy(j => LogOdds(Around(cuts, j), cuts.Count - 1));
            if (LogOdds(Around(cuts, weakest), cuts.Count - 1) > 0 && cuts.Count < maxSegments)
            {
                return;
            }

            cuts.RemoveAt(weakest);
        }
    }

    // A cut moves to the best place between its neighbours, unless that is only the next place on the window's grid.
    private void Relocate(List<int> cuts)
    {
        for (var round = 0; round < 2; round++)
        {
            for (var j = 0; j < cuts.Count; j++)
            {
                if (
                    Test(Around(cuts, j)) is { LogFactor: > 0 } test
                    && Math.Abs(test.BestCut - cuts[j]) > 0.5 * test.BlockLength
                )
                {
                    cuts[j] = test.BestCut;
                }
            }
        }
    }
}
