using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>The evidence for one change within a window, and roughly where it would be.</summary>
/// <param name="Window">Its samples.</param>
/// <param name="LogFactor">The log Bayes factor of one change against none.</param>
/// <param name="Cuts">The places that were tried, half a block apart.</param>
/// <param name="LogProbabilities">Of each, given a change.</param>
/// <param name="BlockLength">In samples.</param>
/// <param name="IsLinear">An autoregression leaves independent errors, so the window has no waveform to speak of.</param>
internal sealed record WindowTest(
    Extent Window,
    double LogFactor,
    int[] Cuts,
    double[] LogProbabilities,
    double BlockLength,
    bool IsLinear
)
{
    /// <summary>A window with fewer samples says nothing either way.</summary>
    public const int Shortest = 96;

    private const int FewestBlocks = 10;
    private const int MostBlocks = 32;
    private const int SamplesABlock = 24;
    private const int WhiteningOrder = 16;
    private const int MostPlaces = 8192;

    // A long recording drifts, and enough samples make any drift a step. Where its errors are not independent, it is
    // therefore read at about this many places in all, so that a change must be large enough to show in those.
    private const int PlacesInASeries = 10_000;
    private const int FewestPlaces = 768;

    public int BestCut => Cuts[Array.IndexOf(LogProbabilities, LogProbabilities.Max())];

    /// <summary>Null if the window cannot hold two segments.</summary>
    public static WindowTest? Of(double[] series, Extent window, int minSegment)
    {
        if (window.Length < 2 * minSegment)
        {
            return null;
        }

        if (window.Length < Shortest)
        {
            return new WindowTest(window, 0, [window.Start + (window.Length / 2)], [0], window.Length, IsLinear: true);
        }

        var samples = series[window.Start..window.End];
        var blocks = Math.Clamp(window.Length / SamplesABlock, FewestBlocks, MostBlocks);
        var model = StepModel.For(blocks);
        var errors = WindowFeatures.PredictionErrors(samples, WhiteningOrder, MostPlaces);
        var isLinear = !ErrorDependence.Shows(errors);
        var allowed = model
            .Places.Zip(LogFactors(samples, errors, isLinear, blocks, series.Length))
            .Select(place => (Before: (int)Math.Round(place.First * window.Length), LogFactor: place.Second))
            .Where(place => Math.Min(place.Before, window.Length - place.Before) >= minSegment)
            .ToList();

        // Each kind of change adds its Bayes factor. The linear one is tried at the best place alone, and pays as if at all.
        double[] logFactors = [.. allowed.Select(place => place.LogFactor)];
        var best = allowed.MaxBy(place => place.LogFactor).Before;
        var linear = LinearTest.LogFactor(samples, best, doubt: window.Length / blocks / 2);
        return new WindowTest(
            window,
            LogSpace.Sum([.. logFactors, linear ?? double.NegativeInfinity]) - Math.Log(logFactors.Length),
            [.. allowed.Select(place => window.Start + place.Before)],
            LogSpace.Normalise(logFactors),
            (double)window.Length / blocks,
            isLinear
        );
    }

    /// <summary>The log probability of a cut at any sample, up to a constant: straight between the places, and level beyond them.</summary>
    public double LogDensity(int cut)
    {
        var found = Array.BinarySearch(Cuts, cut);
        var above = found >= 0 ? found : ~found;
        if (above == 0 || above == Cuts.Length)
        {
            return LogProbabilities[Math.Min(above, Cuts.Length - 1)];
        }

        var share = (double)(cut - Cuts[above - 1]) / (Cuts[above] - Cuts[above - 1]);
        return double.Lerp(LogProbabilities[above - 1], LogProbabilities[above], share);
    }

    // The samples' own features are heard only where an autoregression leaves something. Otherwise they add nothing but
    // the swelling and fading of its modes.
    private static IEnumerable<double> LogFactors(
        double[] samples,
        double[] errors,
        bool isLinear,
        int blocks,
        int seriesLength
    )
    {
        const double WeightOfScoresBesideErrors = 12;
        const double WeightOfScoresBesideAll = 8;
        var model = StepModel.For(blocks);
        var share = (int)Math.Clamp((long)samples.Length * PlacesInASeries / seriesLength, FewestPlaces, MostPlaces);
        var features = new WindowFeatures(
            samples,
            new BlockGrid(samples.Length, blocks, isLinear ? MostPlaces : share)
        );
        var ofErrors = BlockSimilarity.Products(features.OfErrors(errors));
        var ofScores = BlockSimilarity.Products(features.Scores());
        var inErrors = model.LogFactors(
            BlockSimilarity.Of(ofErrors + (WeightOfScoresBesideErrors * ofScores), shrinkage: 4)
        );
        if (isLinear)
        {
            return inErrors;
        }

        var ofAll = BlockSimilarity.Products(features.OfWaveform()) + ofErrors + (WeightOfScoresBesideAll * ofScores);
        var inWaveform = model.LogFactors(BlockSimilarity.Of(ofAll, shrinkage: 1));
        return inErrors.Zip(inWaveform, (first, second) => LogSpace.Sum(first, second));
    }
}
