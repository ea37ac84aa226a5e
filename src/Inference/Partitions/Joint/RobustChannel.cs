using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Robust;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>A channel whose noise need not be Gaussian. A window's Bayes factor is spread over its samples by the cut's position.</summary>
internal sealed class RobustChannel : IChannel
{
    // The votes that place a cut to the sample can be wrong. The blocks' broader view keeps this share, so that channels can agree.
    private const double ShareOfBlocks = 0.1;
    private const double NegligibleTail = 1e-9;

    private readonly double[] _series;
    private readonly int _minSegment;
    private readonly RobustSearch _search;
    private readonly Dictionary<Extent, Window?> _windows = [];

    public RobustChannel(double[] standardised, int minSegment, int maxSegments)
    {
        _series = RobustPartition.Dithered(standardised);
        _minSegment = minSegment;
        _search = new RobustSearch(_series, minSegment, maxSegments);
        OwnCuts = _search.Cuts();
    }

    public IReadOnlyList<int> OwnCuts { get; }

    public double LogFactor(Extent segment, int cut)
    {
        if (Math.Min(cut - segment.Start, segment.End - cut) < _minSegment)
        {
            return double.NegativeInfinity;
        }

        if (!_windows.TryGetValue(segment, out var window))
        {
            window = _windows[segment] = _search.Test(segment) is { } test ? WindowOf(test) : null;
        }

        if (window is null)
        {
            return double.NegativeInfinity;
        }

        // Each is a density over the mean of a uniform one, so the factors average to the window's own.
        var ofBlocks = window.Test.LogDensity(cut) - window.LogMeanOfBlocks;
        if (window.Located is not { } located)
        {
            return window.Test.LogFactor + ofBlocks;
        }

        var ofVotes = Math.Log((1 - ShareOfBlocks) * located.At(cut) * Positions(segment));
        return window.Test.LogFactor + LogSpace.Sum(ofVotes, Math.Log(ShareOfBlocks) + ofBlocks);
    }

    private int Positions(Extent segment) => segment.Length - (2 * _minSegment) + 1;

    private Window WindowOf(WindowTest test)
    {
        var count = Positions(test.Window);
        double[] logDensities = [.. Enumerable.Range(test.Window.Start + _minSegment, count).Select(test.LogDensity)];
        var located = test.LogFactor > 0 ? CutLocator.Locate(_series, test, _minSegment).Trimmed(NegligibleTail) : null;
        return new Window(test, LogSpace.Sum(logDensities) - Math.Log(count), located);
    }

    private sealed record Window(WindowTest Test, double LogMeanOfBlocks, CutPosition? Located);
}
