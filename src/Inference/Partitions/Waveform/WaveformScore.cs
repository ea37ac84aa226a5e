using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>
/// Weighs a change where the innovations are not independent, as with bursts or a repeating waveform. A window's Bayes factor comes
/// from its <see cref="WindowTest"/> and its <see cref="AnalogueTest"/>, and is spread over its samples by the cut's position.
/// </summary>
/// <param name="series">Standardised, dithered if it lies on a grid, and with no gaps.</param>
/// <param name="minSegment">The fewest samples on either side of a cut.</param>
internal sealed class WaveformScore(double[] series, int minSegment) : IChangeScore
{
    // The votes that place a cut to the sample can be wrong. The blocks' broader view keeps this share, so that channels can agree.
    private const double ShareOfBlocks = 0.1;

    // A window gives a seed if its log Bayes factor, less this much for each halving, is above the first of these.
    // The search for a better one stops at the second.
    private const double CostOfHalving = 0.7;
    private const double WorthProposing = -1;
    private const double Convincing = 5;

    // Halves and quarters are always tried, and smaller parts while they are this long.
    private const int FewestHalvings = 2;
    private const int MostHalvings = 6;
    private const int ShortestOfSmallParts = 600;

    private readonly Dictionary<Extent, WindowTest?> _tests = [];
    private readonly Lazy<AnalogueTable[]> _tables = new(() => AnalogueTable.Of(series));

    public bool IsLikelihood => false;

    public IEnumerable<int> Seeds() => SeedsIn(new Extent(0, series.Length));

    public double[] LogFactors(Extent window)
    {
        var factors = new double[window.Length];
        Array.Fill(factors, double.NegativeInfinity);
        if (Test(window) is not { } test)
        {
            return factors;
        }

        // Each is a density over that of a uniform position, so the factors average to the window's own.
        var ofBlocks = CutLocator.Roughly(test, minSegment, weight: 1);
        var ofVotes = test.LogFactor > 0 ? CutLocator.Locate(series, test, minSegment) : ofBlocks;
        double[] logDensity =
        [
            .. ofVotes.Probabilities.Zip(ofBlocks.Probabilities, (votes, blocks) =>
                Math.Log(double.Lerp(votes, blocks, ShareOfBlocks))
            ),
        ];
        var logFactor = test.LogFactor;
        if (OfAnalogues(window) is var (ofAll, byPlace))
        {
            // Each test adds its factor, and has a say in the place if it sees a change, or if neither does.
            logFactor = LogSpace.Sum(test.LogFactor, ofAll);
            logDensity =
                test.LogFactor > 0 == ofAll > 0 ? [.. logDensity.Zip(byPlace, (one, other) => one + other)]
                : ofAll > 0 ? byPlace
                : logDensity;
        }

        Blas.Shift(
            logDensity,
            logFactor + Math.Log(logDensity.Length) - LogSpace.Sum(logDensity),
            factors.AsSpan(minSegment, logDensity.Length)
        );
        return factors;
    }

    // The log factor of a change anywhere in the window, and those of each place that is allowed.
    private (double OfAll, double[] ByPlace)? OfAnalogues(Extent window) =>
        Test(window) is { IsLinear: false }
        && AnalogueTest.LogFactors(_tables.Value, window)?[minSegment..^(minSegment - 1)] is { } byPlace
            ? (LogSpace.Sum(byPlace) - Math.Log(byPlace.Length), byPlace)
            : null;

    private (double LogFactor, int Cut)? Roughly(Extent window) =>
        Test(window) is not { } test ? null
        : OfAnalogues(window) is var (ofAll, byPlace) && ofAll > test.LogFactor
            ? (ofAll, window.Start + minSegment + Array.IndexOf(byPlace, byPlace.Max()))
        : (test.LogFactor, test.BestCut);

    private WindowTest? Test(Extent window)
    {
        if (!_tests.TryGetValue(window, out var test))
        {
            test = _tests[window] = WindowTest.Of(series, window, minSegment);
        }

        return test;
    }

    private List<int> SeedsIn(Extent range) =>
        Strongest(range) is { } cut
            ? [cut, .. SeedsIn(range with { End = cut }), .. SeedsIn(range with { Start = cut })]
            : [];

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
                if (
                    Roughly(new Extent(Edge(step), Edge(step + 2))) is { } test
                    && test.LogFactor - (halvings * CostOfHalving) > evidence
                )
                {
                    evidence = test.LogFactor - (halvings * CostOfHalving);
                    strongest = test.Cut;
                }
            }
        }

        return strongest;
    }
}
