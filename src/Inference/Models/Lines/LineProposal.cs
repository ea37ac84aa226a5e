using MathNet.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// The proposal for all the lines of a segment, which depends on its extent alone: a set of candidates, their numbers
/// about their joint fit, and rarely a stray or two from the prior. The fit was made in the catalogue's noise, so each
/// line is widened or narrowed to the noise that this background finds there.
/// </summary>
internal sealed class LineProposal(
    LinedSamples samples,
    IBackgroundModel background,
    SharedFits<CandidateChoice> choices
)
{
    private const int Dimension = Sinusoid.Dimension;
    private const double StrayOdds = 0.04;

    private static readonly CandidateChoice s_noCandidates = new(0, _ => 0);

    public CandidateChoice Choice(LineCatalogue catalogue) =>
        catalogue.Count == 0 ? s_noCandidates : choices.Find(catalogue.Core) ?? Choose(catalogue);

    /// <summary>False if a line is not what it was drawn as, since the density would then be that of another draw.</summary>
    public bool Draw(Extent extent, RandomStream random, LineList lines)
    {
        var catalogue = samples.Catalogue(extent);
        var set = Choice(catalogue).Draw(random);
        lines.Clear();
        if (set != 0 && !DrawMembers(catalogue, extent.Without(set), random, lines))
        {
            return false;
        }

        while (random.Uniform() < StrayOdds)
        {
            var stray = samples.Prior.Draw(extent.Length, random);
            if (catalogue.Identify(stray, extent.Length) >= 0 || !lines.TryAdd(stray))
            {
                return false;
            }
        }

        return true;
    }

    public double LogDensity(Extent extent, ReadOnlySpan<Sinusoid> lines)
    {
        var catalogue = samples.Catalogue(extent);
        var set = catalogue.Identify(lines, extent.Length);
        var total = Choice(catalogue).LogProbability(set) + Math.Log(1 - StrayOdds);
        var strays = 0;
        foreach (var line in lines)
        {
            if (catalogue.Identify(line, extent.Length) < 0)
            {
                strays++;
                total += Math.Log(StrayOdds) + samples.Prior.LogDensityOfOne(line, extent.Length);
            }
        }

        // The strays could have been drawn in any order.
        total += SpecialFunctions.FactorialLn(strays);
        return set == 0 ? total : total + LogDensityOfMembers(catalogue, extent.Without(set), lines);
    }

    private CandidateChoice Choose(LineCatalogue catalogue) =>
        choices.Add(catalogue.Core, new CandidateChoice(catalogue.Count, set => LogEvidence(catalogue, set)));

    private double LogEvidence(LineCatalogue catalogue, uint set)
    {
        var subset = samples.Subset(catalogue, set);
        var extent = catalogue.Core.Without(set);
        var logScales = subset.Lines.Sum(line => Math.Log(Scale(catalogue, extent, line)));
        return background.ProposalLogEvidence(extent) + subset.LogEvidence + (Dimension * logScales);
    }

    private double Scale(LineCatalogue catalogue, Extent extent, Sinusoid line) =>
        Math.Exp(0.5 * (background.ProposalLogPsd(extent, line.Frequency) - catalogue.Noise.LogPsd(line.Frequency)));

    private bool DrawMembers(LineCatalogue catalogue, Extent extent, RandomStream random, LineList lines)
    {
        var subset = samples.Subset(catalogue, extent.Removed);
        Span<double> point = stackalloc double[subset.Shape.Dimension];
        subset.Shape.DrawStudent(random, point);
        for (var c = 0; c < catalogue.Count; c++)
        {
            if (LineCatalogue.Has(extent.Removed, c))
            {
                var place = LineCatalogue.PlaceIn(extent.Removed, c);
                var fitted = subset.Lines[place];
                var drawn = Stretched(
                    Sinusoid.From(point[(Dimension * place)..]),
                    fitted,
                    Scale(catalogue, extent, fitted)
                );
                var line = drawn.Recentred(catalogue.Core, extent);
                if (catalogue.Identify(line, extent.Length) != c || !lines.TryAdd(line))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private double LogDensityOfMembers(LineCatalogue catalogue, Extent extent, ReadOnlySpan<Sinusoid> lines)
    {
        var subset = samples.Subset(catalogue, extent.Removed);
        Span<double> point = stackalloc double[subset.Shape.Dimension];
        double logScales = 0;
        foreach (var line in lines)
        {
            var candidate = catalogue.Identify(line, extent.Length);
            if (candidate >= 0)
            {
                var place = LineCatalogue.PlaceIn(extent.Removed, candidate);
                var fitted = subset.Lines[place];
                var scale = Scale(catalogue, extent, fitted);
                Stretched(line.Recentred(extent, catalogue.Core), fitted, 1 / scale)
                    .WriteTo(point[(Dimension * place)..]);
                logScales += Math.Log(scale);
            }
        }

        return subset.Shape.LogStudent(point) - (Dimension * logScales);
    }

    private static Sinusoid Stretched(Sinusoid line, Sinusoid centre, double scale) =>
        new(
            centre.Frequency + (scale * (line.Frequency - centre.Frequency)),
            centre.Cosine + (scale * (line.Cosine - centre.Cosine)),
            centre.Sine + (scale * (line.Sine - centre.Sine))
        );
}
