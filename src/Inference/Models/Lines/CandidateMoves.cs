using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// The moves that change which candidates are lines. A background that has risen into a peak would never let a line
/// in beside it, nor would one that has sunk let it go, so these transport the noise to the proposal for the new set.
/// </summary>
internal sealed class CandidateMoves(LineModel model)
{
    private const double RedrawShare = 0.25;

    // A candidate is toggled more often the more doubt there is about it. These bound the share of iterations.
    private const double RarestToggles = 0.1;
    private const double CommonestToggle = 0.2;

    // A new line is drawn a little wider than its posterior.
    private const double Spread = 1.2;

    public void Update(SegmentState segment, RandomStream random, MoveTally moves)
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
            // All the terms afresh: the ratio is that of the targets.
            var proposed = segment.Spare;
            proposed.Transport(segment, segment.Extent, random);
            moves.Record(Move.LineSet, Decide(segment, proposed.LogTarget - segment.LogTarget, random));
        }
    }

    /// <summary>
    /// Adds or removes one candidate's line, and leaves the others. A birth's ratio is
    /// <code>
    ///   target(new background) × prior(new lines) / (target(background) × prior(lines) × proposal(the line))
    /// </code>
    /// and a death's is the inverse.
    /// </summary>
    private bool Toggle(SegmentState segment, LineCatalogue catalogue, int candidate, RandomStream random)
    {
        var n = segment.Extent.Length;
        var set = segment.LineTerm.Candidates(segment.Extent);
        var normal = ProposalFor(catalogue, candidate, set | (1u << candidate), segment.Extent);
        var proposed = segment.Spare;
        proposed.KeepTerms(segment, segment.Extent);
        var lines = proposed.Lines;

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

        if (!proposed.Attach(segment.Extent))
        {
            return false;
        }

        var ofNoise = proposed.Noise.Follow(segment.Noise, proposed.NoiseExtent, random);
        return Decide(
            segment,
            ofNoise + proposed.LineTerm.LogPrior - segment.LineTerm.LogPrior + logProposalRatio,
            random
        );
    }

    private LineNormal ProposalFor(LineCatalogue catalogue, int candidate, uint withIt, Extent extent)
    {
        var subset = model.Samples.Subset(catalogue, withIt);
        var line = subset.Lines[LineCatalogue.PlaceIn(withIt, candidate)].Recentred(catalogue.Core, extent);
        var logPsd = model.Noise.ProposalLogPsd(catalogue.Remainder(withIt, extent), line.Frequency);
        return new LineNormal(line, line.Deviations(extent.Length, logPsd), Spread);
    }

    private static bool Decide(SegmentState segment, double logRatio, RandomStream random)
    {
        var accepted = random.Accepts(logRatio);
        if (accepted)
        {
            segment.Become(segment.Spare);
        }

        return accepted;
    }
}
