using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>A channel whose segments are Gaussian autoregressions. Its factors are ratios of one likelihood over all partitions.</summary>
internal sealed class GaussianChannel(double[] series, int minSegment, IReadOnlyList<int> ownCuts) : IChannel
{
    private const int HighestOrder = 16;
    private const int MostRemembered = 50_000;

    private readonly AutoregressionEvidence _evidence = new(series, OrderFor(minSegment));
    private readonly Dictionary<(int Start, int End), double> _known = [];

    public IReadOnlyList<int> OwnCuts => ownCuts;

    /// <summary>The first segment loses so many rows, and must keep most of its own.</summary>
    public static int OrderFor(int minSegment) => Math.Min(HighestOrder, minSegment * 2 / 5);

    public double LogFactor(Extent segment, int cut) =>
        Math.Min(cut - segment.Start, segment.End - cut) < minSegment
            ? double.NegativeInfinity
            : LogEvidence(segment.Start, cut) + LogEvidence(cut, segment.End) - LogEvidence(segment.Start, segment.End);

    private double LogEvidence(int start, int end)
    {
        if (!_known.TryGetValue((start, end), out var value))
        {
            if (_known.Count == MostRemembered)
            {
                _known.Clear();
            }

            value = _known[(start, end)] = _evidence.LogEvidence(new Extent(start, end));
        }

        return value;
    }
}
