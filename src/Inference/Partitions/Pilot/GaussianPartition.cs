using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Pilot;

/// <summary>
/// Settles the cuts of a long Gaussian series from the pilot's, with no chain. So many samples all but fix the spectrum on each
/// side of a cut, and given those, the posterior of its position is a running sum of log likelihood ratios.
/// </summary>
internal sealed class GaussianPartition(double[] series, int minSegment)
{
    // The odds of a cut rest on the pilot's order of autoregression, and one more in a segment is tried at this many places.
    private const int WeighedOrder = 16;
    private const int FurtherPlaces = 64;

    // A position this many nats below the best has no probability worth keeping.
    private const double Negligible = 30;

    /// <param name="rough">The pilot's cuts.</param>
    /// <param name="maxSegments">If there are too many, the weakest go.</param>
    public SettledPartition Settle(int[] rough, int maxSegments)
    {
        // Where the pilot misplaces a cut, it often adds another to fence off the samples that are on the wrong side.
        // That one gains nothing once the first is in its place, so all are placed before any is weighed.
        List<int> cuts = [.. rough];
        for (var j = 0; j < cuts.Count; j++)
        {
            cuts[j] = Locate(Around(cuts, j), cuts[j]).Quantile(0.5);
        }

        List<WeighedCut> weighed = [.. Enumerable.Range(0, cuts.Count).Select(j => PlaceAndWeigh(cuts, j))];
        while (cuts.Count >= maxSegments || weighed.Any(cut => cut.LogOdds < 0))
        {
            var weakest = weighed.Index().MinBy(entry => entry.Item.LogOdds).Index;
            cuts.RemoveAt(weakest);
            weighed.RemoveAt(weakest);
            for (var j = Math.Max(weakest - 1, 0); j <= weakest && j < cuts.Count; j++)
            {
                weighed[j] = PlaceAndWeigh(cuts, j);
            }
        }

        var found = weighed.Select(cut => PossibleCut.Of(cut.LogOdds, cut.Position));
        var further = Extent
            .Between(cuts, series.Length)
            .Where(segment => segment.Length > 2 * minSegment + FurtherPlaces);
        return new SettledPartition([.. cuts], [.. found], [.. further.Select(Further)]);
    }

    // Moves one cut to its median between its neighbours.
    private WeighedCut PlaceAndWeigh(List<int> cuts, int j)
    {
        var window = Around(cuts, j);
        var position = Locate(window, cuts[j]);
        cuts[j] = position.Quantile(0.5);

        // The evidence summed over positions is that at the likeliest, over its share of the sum.
        var likeliest = position.Probabilities.Index().MaxBy(entry => entry.Item);
        var gain = Gains(window, [position.First + likeliest.Index])[0];
        var logOdds = gain - Math.Log(likeliest.Item * series.Length);

        // Two cuts this close can lie on both sides of one change, each barred from it by the other.
        for (var first = Math.Max(j - 1, 0); first <= j && first + 1 < cuts.Count; first++)
        {
            if (cuts[first + 1] - cuts[first] < 2 * minSegment)
            {
                logOdds = Math.Min(logOdds, LogOddsOfPair(cuts, first));
            }
        }

        return new WeighedCut(logOdds, position);
    }

    // Of this cut and the next, against one in their stead at its own best place.
    private double LogOddsOfPair(List<int> cuts, int first)
    {
        var inner = Around(cuts, first + 1);
        var outer = Around(cuts, first) with { End = inner.End };
        var alone = Locate(outer, cuts[first]).Quantile(0.5);
        var gainOfPair = Gains(outer, [cuts[first]])[0] + Gains(inner, [cuts[first + 1]])[0];
        var gainAlone = Gains(outer, [alone])[0] + GainOfFreshStart(outer with { Start = alone });
        return gainOfPair - gainAlone - Math.Log(series.Length);
    }

    // Gains takes a recursion to run on through its cut. If it starts afresh, its first errors would pass for a short, loud segment.
    private double GainOfFreshStart(Extent segment)
    {
        var law = new FittedAutoregression(series.AsSpan(segment.Start, segment.Length));
        var head = Math.Min(law.Order, minSegment);
        var runningOn = law.LogDensities(series.AsSpan(segment.Start - minSegment, minSegment + segment.Length));
        var afresh = law.LogDensityOfStart(series.AsSpan(segment.Start, head));
        return LogSpace.Sum(0, afresh - Blas.Sum(runningOn.AsSpan(minSegment, head))) - Math.Log(2);
    }

    private Extent Around(List<int> cuts, int j) =>
        new(j == 0 ? 0 : cuts[j - 1], j == cuts.Count - 1 ? series.Length : cuts[j + 1]);

    // In log evidence, from one cut at each of these places.
    private double[] Gains(Extent window, int[] places)
    {
        var cells = new SchwarzEvidence(
            series,
            [window.Start, .. places, window.End],
            Math.Min(WeighedOrder, minSegment * 2 / 5)
        );
        var last = places.Length + 1;
        return
        [
            .. Enumerable
                .Range(1, places.Length)
                .Select(i => cells.Between(0, i) + cells.Between(i, last) - cells.Between(0, last)),
        ];
    }

    // The later recursion either runs on from the samples before the cut, or starts afresh, as the chains' segments do.
    private CutPosition Locate(Extent window, int rough)
    {
        var samples = series.AsSpan(window.Start, window.Length);
        var laterLaw = new FittedAutoregression(samples[(rough - window.Start)..]);
        var earlier = new FittedAutoregression(samples[..(rough - window.Start)]).LogDensities(samples);
        var later = laterLaw.LogDensities(samples);
        var logDensity = new double[window.Length - (2 * minSegment) + 1];
        for (var i = 1; i < logDensity.Length; i++)
        {
            logDensity[i] = logDensity[i - 1] + earlier[minSegment + i - 1] - later[minSegment + i - 1];
        }

        // A fresh start alters only the first samples after a cut, so it can favour no position far from these.
        var floor = logDensity.Max() - Negligible;
        var head = Math.Min(laterLaw.Order, minSegment);
        var first = Math.Max(Array.FindIndex(logDensity, value => value > floor) - head, 0);
        var last = Math.Min(Array.FindLastIndex(logDensity, value => value > floor) + head, logDensity.Length - 1);
        for (var i = first; i <= last; i++)
        {
            var afresh = laterLaw.LogDensityOfStart(samples.Slice(minSegment + i, head));
            logDensity[i] += LogSpace.Sum(0, afresh - Blas.Sum(later.AsSpan(minSegment + i, head)));
        }

        return CutPosition.From(window.Start + minSegment + first, logDensity[first..(last + 1)]);
    }

    private PossibleCut Further(Extent segment)
    {
        var first = segment.Start + minSegment;
        var width = (segment.Length - (2 * minSegment) + 1) / FurtherPlaces;
        var gains = Gains(
            segment,
            [.. Enumerable.Range(0, FurtherPlaces).Select(i => first + (i * width) + (width / 2))]
        );
        var logOdds = LogSpace.Sum(gains) + Math.Log((double)width / series.Length);
        return PossibleCut.Of(
            logOdds,
            CutPosition.From(first, [.. gains.SelectMany(gain => Enumerable.Repeat(gain, width))])
        );
    }

    private sealed record WeighedCut(double LogOdds, CutPosition Position);
}
