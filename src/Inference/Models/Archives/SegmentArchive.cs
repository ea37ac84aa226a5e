using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Archives;

/// <summary>What an archive knows of one segment: a mixture about its anchors, and the places where lines have stood.</summary>
internal sealed class SegmentArchive
{
    // A kind of state is proposed in proportion to this power of its count, which favours the rare ones.
    private const double Tempering = 0.5;

    // A place is chosen in proportion to the share of anchors that disagree about it, plus this.
    private const double LeastDoubt = 0.02;

    // Lines are a whole Fourier frequency apart, so at most one is within this many of a place.
    private const double ReachInBins = 0.499;

    private readonly double[] _logProbabilities;
    private readonly List<Sinusoid> _places = [];
    private readonly double[] _logOfPlaces;

    /// <param name="extent">Of the segment.</param>
    /// <param name="anchors">At least one.</param>
    /// <param name="candidates">Further places, where no anchor may have a line.</param>
    public SegmentArchive(Extent extent, Anchor[] anchors, IEnumerable<Sinusoid> candidates)
    {
        Extent = extent;
        Anchors = anchors;
        var counts = anchors.CountBy(anchor => anchor.Kind).ToDictionary();
        _logProbabilities = LogSpace.Normalise(
            anchors.Select(anchor => (Tempering - 1) * Math.Log(counts[anchor.Kind]))
        );

        var seen = anchors.SelectMany(anchor => anchor.Lines, (_, anchored) => anchored.Line).ToList();
        foreach (var line in seen.Concat(candidates))
        {
            if (!_places.Exists(place => AreNear(place, line)))
            {
                _places.Add(line);
            }
        }

        var shares = _places.Select(place => (double)seen.Count(line => AreNear(place, line)) / anchors.Length);
        _logOfPlaces = LogSpace.Normalise(shares.Select(share => Math.Log(LeastDoubt + Math.Min(share, 1 - share))));
    }

    public Extent Extent { get; }

    public Anchor[] Anchors { get; }

    public bool HasPlaces => _places.Count > 0;

    public int DrawAnchor(RandomStream random) => LogSpace.Choose(_logProbabilities, random);

    /// <summary>A line as it has been seen at a place.</summary>
    public Sinusoid DrawPlace(RandomStream random) => _places[LogSpace.Choose(_logOfPlaces, random)];

    /// <summary>One anchor's term in the mixture, at coefficients of its own orders.</summary>
    public double LogTerm(int anchor, ReadOnlySpan<double> coefficients) =>
        _logProbabilities[anchor] + Anchors[anchor].Shape.LogNormal(coefficients, Anchor.Spread);

    /// <summary>The mixture's log density at a filter. If that is finite, each anchor's log share of it is written.</summary>
    public double LogDensity(ArmaFilter filter, Span<double> logShares)
    {
        Span<double> coefficients = stackalloc double[filter.Orders.Total];
        filter.WriteCoefficients(coefficients);
        for (var i = 0; i < Anchors.Length; i++)
        {
            var hasOrders = Anchors[i].Filter.Orders == filter.Orders;
            logShares[i] = hasOrders ? LogTerm(i, coefficients) : double.NegativeInfinity;
        }

        var total = LogSpace.Sum(logShares);
        Blas.Shift(logShares, -total, logShares);
        return total;
    }

    public bool AreNear(Sinusoid one, Sinusoid other) =>
        Math.Abs(one.Frequency - other.Frequency) * Extent.Length < ReachInBins;

    /// <summary>The index of the line that stands at a place, or −1.</summary>
    public int IndexAt(Sinusoid place, ReadOnlySpan<Sinusoid> lines)
    {
        for (var i = 0; i < lines.Length; i++)
        {
            if (AreNear(place, lines[i]))
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>Takes out the line at a place, and returns its log density under a proposal: minus infinity if there is none.</summary>
    public double Remove(Sinusoid place, NormalApproximation shape, LineList lines)
    {
        var index = IndexAt(place, lines.All);
        if (index < 0)
        {
            return double.NegativeInfinity;
        }

        Span<double> point = stackalloc double[Sinusoid.Dimension];
        lines.All[index].WriteTo(point);
        lines.RemoveAt(index);
        return shape.LogStudent(point);
    }

    /// <summary>Draws a line at a place, and returns its log density: infinity if it strays from there or has no room.</summary>
    public double Add(Sinusoid place, NormalApproximation shape, LineList lines, RandomStream random)
    {
        Span<double> point = stackalloc double[Sinusoid.Dimension];
        shape.DrawStudent(random, point);
        var line = Sinusoid.From(point);
        return AreNear(place, line) && lines.TryAdd(line) ? shape.LogStudent(point) : double.PositiveInfinity;
    }
}
