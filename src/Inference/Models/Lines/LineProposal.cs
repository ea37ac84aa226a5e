using MathNet.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// The proposal for all the lines of a segment, which depends on its extent alone: a set of candidates, their numbers
/// about their joint fit, and at times a faint stray or two. The fit was made in the catalogue's noise, so each
/// line is widened or narrowed to the noise that this background finds there.
/// </summary>
internal sealed class LineProposal(LinedSamples samples, INoiseModel noise, SharedFits<CandidateChoice> choices)
{
    private const int Dimension = Sinusoid.Dimension;
    private const double HighestStrayOdds = 0.5;

    private static readonly CandidateChoice s_noCandidates = new(0, _ => 0);

    public CandidateChoice Choice(LineCatalogue catalogue) =>
        catalogue.Count == 0
            ? s_noCandidates
            : choices.Get(catalogue.Core, (Proposal: this, Catalogue: catalogue), static (given, _) =>
                given.Proposal.Choose(given.Catalogue)
            );

    /// <summary>False if a line is not what it was drawn as, since the density would then be that of another draw.</summary>
    public bool Draw(Extent extent, RandomStream random, LineList lines)
    {
        var catalogue = samples.Catalogue(extent);
        var set = Choice(catalogue).Draw(random);
        lines.Clear();
        if (set != 0 && !DrawMembers(catalogue, set, extent, random, lines))
        {
            return false;
        }

        var (odds, shrinking) = Strays(catalogue, set);
        while (random.Uniform() < odds)
        {
            var stray = samples.Prior.Draw(extent.Length, random, shrinking);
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
        var (odds, shrinking) = Strays(catalogue, set);
        var total = Choice(catalogue).LogProbability(set) + Math.Log(1 - odds);
        var strays = 0;
        foreach (var line in lines)
        {
            if (catalogue.Identify(line, extent.Length) < 0)
            {
                strays++;
                total += Math.Log(odds) + samples.Prior.LogDensityOfOne(line, extent.Length, shrinking);
            }
        }

        // The strays could have been drawn in any order.
        total += SpecialFunctions.FactorialLn(strays);
        return set == 0 ? total : total + LogDensityOfMembers(catalogue, set, extent, lines);
    }

    // Lines too faint to show keep their prior odds, which grow with the number of lines that a segment has.
    private (double Odds, double Shrinking) Strays(LineCatalogue catalogue, uint set)
    {
        var (shrinking, share) = samples.Prior.AsFaintAs(Math.Sqrt(catalogue.Noise.Variance / catalogue.Core.Length));
        return (Math.Min(LinePrior.Odds * share * (1 + uint.PopCount(set)), HighestStrayOdds), shrinking);
    }

    // Only two sets get a proper fit: the empty one, and the best by the cheap evidence. The others are taken to
    // share the smaller of their two errors, since the larger may come of a pole that stands in for a line.
    private CandidateChoice Choose(LineCatalogue catalogue)
    {
        var known = new Dictionary<uint, double>();
        double Cheap(uint set)
        {
            if (!known.TryGetValue(set, out var value))
            {
                value =
                    noise.ApproximateLogEvidence(catalogue.Core.Without(set))
                    + samples.Subset(catalogue, set).LogEvidence;
                known[set] = value;
            }

            return value;
        }

        var best = Enumerable.Range(1, catalogue.Count).Select(CandidateChoice.First).MaxBy(Cheap);
        var ofBest = LogEvidence(catalogue, best);
        var ofNone = LogEvidence(catalogue, 0);
        var error = Math.Min(ofBest - Cheap(best), ofNone - Cheap(0));
        double Estimate(uint set) =>
            set switch
            {
                0 => ofNone,
                _ when set == best => ofBest,
                _ => Cheap(set) + error,
            };

        return new CandidateChoice(catalogue.Count, Estimate);
    }

    private double LogEvidence(LineCatalogue catalogue, uint set)
    {
        var subset = samples.Subset(catalogue, set);
        var extent = catalogue.Core.Without(set);
        var logScales = subset.Lines.Sum(line => Math.Log(Scale(catalogue, extent, line)));
        return noise.ProposalLogEvidence(extent) + subset.LogEvidence + (Dimension * logScales);
    }

    private double Scale(LineCatalogue catalogue, Extent extent, Sinusoid line) =>
        Math.Exp(0.5 * (noise.ProposalLogPsd(extent, line.Frequency) - catalogue.Noise.LogPsd(line.Frequency)));

    private bool DrawMembers(LineCatalogue catalogue, uint set, Extent extent, RandomStream random, LineList lines)
    {
        var subset = samples.Subset(catalogue, set);
        Span<double> point = stackalloc double[subset.Shape.Dimension];
        subset.Shape.DrawStudent(random, point);
        for (var c = 0; c < catalogue.Count; c++)
        {
            if (LineCatalogue.Has(set, c))
            {
                var place = LineCatalogue.PlaceIn(set, c);
                var fitted = subset.Lines[place];
                var drawn = Stretched(
                    Sinusoid.From(point[(Dimension * place)..]),
                    fitted,
                    Scale(catalogue, catalogue.Remainder(set, extent), fitted)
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

    private double LogDensityOfMembers(LineCatalogue catalogue, uint set, Extent extent, ReadOnlySpan<Sinusoid> lines)
    {
        var subset = samples.Subset(catalogue, set);
        Span<double> point = stackalloc double[subset.Shape.Dimension];
        double logScales = 0;
        foreach (var line in lines)
        {
            var candidate = catalogue.Identify(line, extent.Length);
            if (candidate >= 0)
            {
                var place = LineCatalogue.PlaceIn(set, candidate);
                var fitted = subset.Lines[place];
                var scale = Scale(catalogue, catalogue.Remainder(set, extent), fitted);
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
