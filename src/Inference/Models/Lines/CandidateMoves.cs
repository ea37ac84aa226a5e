using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// The moves that change which candidates are lines. A background that has risen into a peak would never let a line
/// in beside it, nor would one that has sunk let it go, so these carry the background to the proposal for the new set.
/// </summary>
internal sealed class CandidateMoves(LinedSegmentModel model)
{
    private const double RedrawShare = 0.25;

    // A candidate is toggled more often the more doubt there is about it. These bound the share of iterations.
    private const double RarestToggles = 0.1;
    private const double CommonestToggle = 0.2;

    // A new line is drawn a little wider than its posterior.
    private const double Spread = 1.2;

    private readonly LinedSegment _proposed = new(model);

    public void Update(LinedSegment segment, RandomStream random, MoveTally moves)
    {
        var catalogue = model.Samples.Catalogue(segment.Extent);
        if (catalogue.Count == 0)
        {
            return;
        }

        var choice = model.Proposal.Choice(catalogue);
        for (var c = 0; c < catalogue.Count; c++)
        {
            if (random.Uniform() < Math.Clamp(2 * choice.Doubt(c), RarestToggles / catalogue.Count, CommonestToggle))
            {
                moves.Record(Move.LineToggle, Toggle(segment, catalogue, c, random));
            }
        }

        if (random.Uniform() < RedrawShare)
        {
            // All the lines afresh: the ratio is that of the targets.
            _proposed.Transport(segment, segment.Extent, random);
            moves.Record(Move.LineSet, Decide(segment, _proposed.LogTarget - segment.LogTarget, random));
        }
    }

    /// <summary>
    /// Adds or removes one candidate's line, and leaves the others. A birth's ratio is
    /// <code>
    ///   target(new background) × prior(new lines) / (target(background) × prior(lines) × proposal(the line))
    /// </code>
    /// and a death's is the inverse.
    /// </summary>
    private bool Toggle(LinedSegment segment, LineCatalogue catalogue, int candidate, RandomStream random)
    {
        var n = segment.Extent.Length;
        var set = segment.Candidates;
        var normal = ProposalFor(catalogue, candidate, set | (1u << candidate), segment.Extent);
        var lines = _proposed.Lines;
        lines.CopyFrom(segment.Lines.All);

        double logProposalRatio;
        if (LineCatalogue.Has(set, candidate))
        {
            var index = 0;
            while (catalogue.Identify(lines.All[index], n) != candidate)
            {
                index++;
            }

            logProposalRatio = normal.LogDensity(lines.All[index]);
            lines.RemoveAt(index);
        }
        else
        {
            var line = normal.Draw(random);
            logProposalRatio = -normal.LogDensity(line);
            if (catalogue.Identify(line, n) != candidate || !lines.TryAdd(line))
            {
                return false;
            }
        }

        if (!_proposed.Attach(segment.Extent))
        {
            return false;
        }

        var ofBackground = _proposed.Background.Follow(segment.Background, _proposed.BackgroundExtent, random);
        return Decide(
            segment,
            ofBackground + _proposed.LogPriorOfLines - segment.LogPriorOfLines + logProposalRatio,
            random
        );
    }

    private LineNormal ProposalFor(LineCatalogue catalogue, int candidate, uint withIt, Extent extent)
    {
        var subset = model.Samples.Subset(catalogue, withIt);
        var line = subset.Lines[LineCatalogue.PlaceIn(withIt, candidate)].Recentred(catalogue.Core, extent);
        var logPsd = model.Background.ProposalLogPsd(catalogue.Beneath(withIt, extent), line.Frequency);
        return new LineNormal(line, line.Deviations(extent.Length, logPsd), Spread);
    }

    private bool Decide(LinedSegment segment, double logRatio, RandomStream random)
    {
        var accepted = random.Accepts(logRatio);
        if (accepted)
        {
            segment.Become(_proposed);
        }

        return accepted;
    }
}
