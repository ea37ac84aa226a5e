using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Archives;

/// <summary>
/// Jumps from the neighbourhood of one anchor to that of another. The filter is drawn afresh, the lines in which the two
/// anchors differ are taken out or drawn, and all other lines stay.
/// </summary>
/// <remarks>
/// The anchor that is left is drawn by its share of the mixture at the present filter. The anchors' own terms then cancel:
/// <code>
///   target(new) × mixture(filter) × proposal(lines taken out) / (target(old) × mixture(new filter) × proposal(lines drawn))
/// </code>
/// </remarks>
internal sealed class AnchorJump
{
    private const int Tries = 8;

    // A line is drawn again if its background differs by more than this in the log, since it would be too sharp or too loose.
    private const double MostChangeBeneath = 1.5;

    private double[] _logShares = [];
    private double[] _proposedLogShares = [];
    private double _logMixture;

    public void Update(SegmentState segment, SegmentArchive archive, RandomStream random, MoveTally moves)
    {
        if (_logShares.Length != archive.Anchors.Length)
        {
            _logShares = new double[archive.Anchors.Length];
            _proposedLogShares = new double[archive.Anchors.Length];
        }

        // No jump leads to orders that no anchor has, so none may lead from them.
        _logMixture = archive.LogDensity(ArchiveMoves.PointOf(segment).Filter, _logShares);
        for (var i = 0; i < Tries && double.IsFinite(_logMixture); i++)
        {
            moves.Record(Move.ArchiveJump, Try(segment, archive, random));
        }
    }

    private static bool Shares(Anchor anchor, AnchoredLine line, SegmentArchive archive)
    {
        foreach (var own in anchor.Lines)
        {
            if (archive.AreNear(own.Line, line.Line) && Math.Abs(own.LogPsd - line.LogPsd) < MostChangeBeneath)
            {
                return true;
            }
        }

        return false;
    }

    private bool Try(SegmentState segment, SegmentArchive archive, RandomStream random)
    {
        var from = archive.Anchors[LogSpace.Choose(_logShares, random)];
        var chosen = archive.DrawAnchor(random);
        var to = archive.Anchors[chosen];
        Span<double> coefficients = stackalloc double[to.Shape.Dimension];
        to.Shape.DrawNormal(random, Anchor.Spread, coefficients);
        var proposed = segment.Spare;
        var filter = ArchiveMoves.PointOf(proposed).Filter;
        if (!filter.SetCoefficients(to.Filter.Orders, coefficients))
        {
            return false;
        }

        proposed.KeepTerms(segment, segment.Extent);
        var ofLines = ExchangeLines(from, to, archive, proposed.Lines, random);
        if (!double.IsFinite(ofLines))
        {
            return false;
        }

        // The mixture is at least its chosen term, which rules out most proposals before the rest is summed.
        var logRatio = ArchiveMoves.LogTargetRatio(proposed, segment, random) + ofLines + _logMixture;
        var mostLogMixture = logRatio - Math.Log(random.Uniform());
        if (!(archive.LogTerm(chosen, coefficients) < mostLogMixture))
        {
            return false;
        }

        var logMixture = archive.LogDensity(filter, _proposedLogShares);
        if (!(logMixture < mostLogMixture))
        {
            return false;
        }

        segment.Become(proposed);
        _logMixture = logMixture;
        (_logShares, _proposedLogShares) = (_proposedLogShares, _logShares);
        return true;
    }

    // Returns log(proposal(lines taken out) / proposal(lines drawn)), which is minus infinity if that cannot be done.
    private static double ExchangeLines(
        Anchor from,
        Anchor to,
        SegmentArchive archive,
        LineList lines,
        RandomStream random
    )
    {
        double total = 0;
        foreach (var leaving in from.Lines)
        {
            if (double.IsFinite(total) && !Shares(to, leaving, archive))
            {
                total += leaving.Shape.Value is { } shape
                    ? archive.Remove(leaving.Line, shape, lines)
                    : double.NegativeInfinity;
            }
        }

        foreach (var coming in to.Lines)
        {
            if (double.IsFinite(total) && !Shares(from, coming, archive))
            {
                total -= coming.Shape.Value is { } shape
                    ? archive.Add(coming.Line, shape, lines, random)
                    : double.PositiveInfinity;
            }
        }

        return total;
    }
}
