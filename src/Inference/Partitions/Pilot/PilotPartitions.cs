using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Pilot;

/// <summary>
/// A quick forecast of what a Gaussian model will make of a series: its best partitions into autoregressions, by dynamic
/// programming. They show whether that model fits, how many segments to allow, and where chains should try cuts.
/// </summary>
internal sealed class PilotPartitions
{
    private const int MostCells = 256;
    private const int ShortestCell = 10;
    private const int HighestOrder = 16;
    private const int MostRowsFitted = 4096;

    // What a cut costs, as multiples of the log of the series' length. The first is the prior's own.
    private static readonly double[] s_costs = [1, 4, 16, 0.25];

    private readonly double[] _series;
    private readonly int _minSegment;
    private readonly int _order;
    private readonly int _cell;

    public PilotPartitions(double[] standardised, int minSegment)
    {
        _series = standardised;
        _minSegment = minSegment;
        _order = Math.Min(HighestOrder, minSegment * 2 / 5);
        _cell = Math.Max(ShortestCell, standardised.Length / MostCells);

        // A cut on the grid is moved to its best sample, and the search is then run again with those places.
        int[] grid = [.. Enumerable.Range(1, (standardised.Length - 1) / _cell).Select(i => i * _cell)];
        var refined = Search(grid).SelectMany(Refine).Distinct().ToList();
        var partitions = Search(refined.Count == 0 ? [] : [.. refined.Concat(grid).Distinct().Order()]);
        Best = partitions[0];
        Candidates = [.. partitions.SelectMany(cuts => cuts).Distinct()];
    }

    /// <summary>The most probable cuts.</summary>
    public int[] Best { get; }

    /// <summary>Those, and then the cuts that are best when a cut costs more or less.</summary>
    public int[] Candidates { get; }

    /// <summary>The errors of a long autoregression in each of the best segments, away from the cuts.</summary>
    public List<double[]> Errors()
    {
        const int HighestLongOrder = 128;
        const int SamplesALag = 8;
        const int MostSamplesFitted = 4 * MostRowsFitted;
        var errors = new List<double[]>();
        foreach (var (start, end) in Extent.Between(Best, _series.Length))
        {
            var margin = Math.Min(ShortestCell, (end - start) / 8);
            var samples = _series[(start == 0 ? 0 : start + margin)..(end == _series.Length ? end : end - margin)];
            Blas.Centre(samples, samples);
            var fitted = samples[..Math.Min(samples.Length, MostSamplesFitted)];
            var filter = Burg.Filter(fitted, Math.Min(HighestLongOrder, fitted.Length / SamplesALag));
            errors.Add(new LinearPredictor([.. filter.Reverse()], 0).Errors(samples));
        }

        return errors;
    }

    // The best partition at each cost.
    private int[][] Search(int[] places)
    {
        int[] edges = [0, .. places, _series.Length];
        var cells = new SchwarzEvidence(_series, edges, _order);
        var evidence = new double[edges.Length][];
        for (var last = 0; last < edges.Length; last++)
        {
            evidence[last] = new double[last];
            for (var first = 0; first < last; first++)
            {
                var isAllowed = edges[last] - edges[first] >= _minSegment;
                evidence[last][first] = isAllowed ? cells.Between(first, last) : double.NegativeInfinity;
            }
        }

        return Array.ConvertAll(s_costs, cost => BestCuts(edges, evidence, cost * Math.Log(_series.Length)));
    }

    private static int[] BestCuts(int[] edges, double[][] evidence, double cost)
    {
        var best = new double[edges.Length];
        var previous = new int[edges.Length];
        for (var last = 1; last < edges.Length; last++)
        {
            previous[last] = Enumerable.Range(0, last).MaxBy(first => best[first] + evidence[last][first]);
            best[last] = best[previous[last]] + evidence[last][previous[last]] - cost;
        }

        var cuts = new Stack<int>();
        for (var at = previous[^1]; at > 0; at = previous[at])
        {
            cuts.Push(edges[at]);
        }

        return [.. cuts];
    }

    private IEnumerable<int> Refine(int[] cuts)
    {
        var segments = Extent.Between(cuts, _series.Length);
        return segments.Zip(segments.Skip(1), BestBetween);
    }

    // The sample near their shared edge up to which the first segment's autoregression predicts better.
    private int BestBetween(Extent before, Extent after)
    {
        var reach = (3 * _cell / 2) + _order;
        var earlier = Fit(before with { End = Math.Max(before.End - reach, before.Start + _minSegment) });
        var later = Fit(after with { Start = Math.Min(after.Start + reach, after.End - _minSegment) });
        var best = Math.Max(before.End - reach, before.Start + _minSegment);
        var last = Math.Min(after.Start + reach, after.End - _minSegment);
        double total = 0;
        double highest = 0;
        for (var t = best; t < last; t++)
        {
            total += earlier(t) - later(t);
            if (total > highest)
            {
                highest = total;
                best = t + 1;
            }
        }

        return best;
    }

    // The log density of each sample, given those before it.
    private Func<int, double> Fit(Extent extent)
    {
        const int SamplesALag = 12;

        var order = Math.Min(_order, extent.Length / SamplesALag);
        var rows = Array.ConvertAll(StratifiedSample.Places(extent.Length - order, MostRowsFitted), row =>
            extent.Start + order + row
        );
        var predictor = LinearPredictor.Fit(_series, rows, order);
        double Square(int t) => Math.Pow(predictor.Error(_series, t), 2);
        var variance = rows.Average(Square) + ExactLikelihood.NoiseFloor;
        return t => -0.5 * (Math.Log(variance) + (Square(t) / variance));
    }
}
