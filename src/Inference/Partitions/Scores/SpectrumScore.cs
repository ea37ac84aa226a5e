using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>Weighs a change in the noise's power or spectral shape: one autoregression against two, or a step in a tone.</summary>
/// <param name="series">Standardised, and with no gaps.</param>
/// <param name="minSegment">The fewest samples on either side of a cut.</param>
/// <param name="hasLevels">Whether the level may change too.</param>
/// <param name="isGaussian">Otherwise the innovations are independent, but of any distribution.</param>
internal sealed class SpectrumScore(double[] series, int minSegment, bool hasLevels, bool isGaussian) : IChangeScore
{
    // A long window is first read at this many places, and then between those near the top, until it is smooth there.
    private const int FirstPlaces = 64;
    private const int MostPlaces = 512;
    private const double Reach = 12;
    private const double Steep = 0.3;
    private const double Hopeless = -1000;

    // The prior weight of a step in a tone, beside the other kinds of change together.
    private const double ShareOfTone = 0.3;

    public IEnumerable<int> Seeds() =>
        MovingWindows.Seeds(series.Length, minSegment, EvidenceIn(new Extent(0, series.Length)).Gain);

    public double[] LogFactors(Extent window)
    {
        if (window.Length < 2 * minSegment)
        {
            return [.. Enumerable.Repeat(double.NegativeInfinity, window.Length)];
        }

        var evidence = EvidenceIn(window);
        var factors = Scan(cut => evidence.Gain(0, cut, window.Length), evidence.Jumps(), window.Length, MostPlaces);
        foreach (var tone in evidence.HasResonance ? ToneEvidence.Of(series[window.Start..window.End]) : [])
        {
            factors =
            [
                .. factors.Zip(Scan(tone.Gain, [], window.Length, MostPlaces), (one, other) =>
                    LogSpace.Sum(one, other + Math.Log(ShareOfTone))
                ),
            ];
        }

        return factors;
    }

    private double[] Scan(Func<int, double> gain, IEnumerable<int> likely, int length, int mostPlaces)
    {
        var factors = new double[length];
        Array.Fill(factors, double.NegativeInfinity);
        var (first, last) = (minSegment, length - minSegment);

        var spacing = Math.Max(1, (last - first) / FirstPlaces);
        var fromEnds = Enumerable
            .Range(0, 31)
            .Select(i => 1 << i)
            .TakeWhile(step => step < spacing)
            .SelectMany(step => new[] { first + step, last - step });
        List<int> fresh =
        [
            .. Enumerable
                .Range(0, ((last - first) / spacing) + 1)
                .Select(i => first + (i * spacing))
                .Union([last, .. fromEnds, .. spacing > 1 ? likely.Where(cut => cut >= first && cut <= last) : []]),
        ];
        List<int> places = [];
        var highest = double.NegativeInfinity;
        while (fresh.Count > 0 && places.Count < mostPlaces)
        {
            foreach (var cut in fresh)
            {
                factors[cut] = Math.Max(gain(cut), Hopeless);
                highest = Math.Max(highest, factors[cut]);
            }

            places.AddRange(fresh);
            places.Sort();
            fresh = Roughest(places, factors, highest);
        }

        foreach (var (from, to) in places.Zip(places.Skip(1)))
        {
            for (var cut = from + 1; cut < to; cut++)
            {
                factors[cut] = double.Lerp(factors[from], factors[to], (double)(cut - from) / (to - from));
            }
        }

        return factors;
    }

    // The middles of the intervals that are worth halving, the highest first.
    private static List<int> Roughest(List<int> places, double[] factors, double highest)
    {
        var rough = new List<(int Middle, double Top)>();
        for (var i = 1; i < places.Count; i++)
        {
            var (from, to) = (places[i - 1], places[i]);
            var top = Math.Max(factors[from], factors[to]);
            if (
                to - from > 1
                && top > highest - Reach
                && (top == highest || Math.Abs(factors[from] - factors[to]) > Steep)
            )
            {
                rough.Add(((from + to) / 2, top + Math.Log(to - from)));
            }
        }

        return
        [
            .. rough
                .OrderByDescending(interval => interval.Top)
                .Take(FirstPlaces / 2)
                .Select(interval => interval.Middle),
        ];
    }

    private WindowEvidence EvidenceIn(Extent window)
    {
        var samples = series[window.Start..window.End];
        var evidence = new WindowEvidence(samples, hasLevels);
        if (isGaussian || window.Length < 2 * minSegment)
        {
            return evidence;
        }

        // One filter for both sides of a change would ring where only one side does, and so blur the difference.
        var factors = Scan(
            cut => evidence.Gain(0, cut, window.Length),
            evidence.Jumps(),
            window.Length,
            MostPlaces / 2
        );
        var highest = factors.Max();
        var sides = Extent.Between(highest > 0 ? [Array.IndexOf(factors, highest)] : [], window.Length);
        return new WindowEvidence(NormalScores.Of(samples, sides, hasLevels), hasLevels);
    }
}
