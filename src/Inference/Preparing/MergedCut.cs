using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Preparing;

/// <summary>A possible change of the mean, of the noise, or of both at one place.</summary>
/// <param name="Mean">As the mean's search weighed it, if it has it.</param>
/// <param name="Noise">Likewise.</param>
/// <param name="Position">Given that it is there.</param>
internal sealed record MergedCut(WeighedCut? Mean, WeighedCut? Noise, CutPosition Position)
{
    /// <summary>Or as near to it as the shortest segment allows.</summary>
    public int Median { get; private init; } = Position.Quantile(0.5);

    public double Probability => Either(Mean?.Probability, Noise?.Probability);

    /// <summary>Those that were found, in order. One of the noise joins a neighbour of the mean where their places agree more than by chance.</summary>
    public static List<MergedCut> Of(
        IEnumerable<WeighedCut> ofMean,
        IEnumerable<WeighedCut> ofNoise,
        PartitionPrior limits
    )
    {
        List<MergedCut> cuts = [.. ofMean.Select(cut => new MergedCut(cut, null, cut.Position))];
        foreach (var cut in ofNoise)
        {
            double[] Product(MergedCut other) =>
                [.. other.Position.Probabilities.Select((here, i) => here * cut.Position.At(other.Position.First + i))];
            var partner = cuts.Where(other => other.Noise is null && other.Position.Overlaps(cut.Position))
                .Select(other => (Cut: other, Product: Product(other)))
                .Where(other =>
                    other.Product.Sum() * limits.Length > 1 || other.Cut.Median == cut.Position.Quantile(0.5)
                )
                .OrderByDescending(other => other.Product.Sum())
                .FirstOrDefault();
            if (partner.Cut is null)
            {
                cuts.Add(new MergedCut(null, cut, cut.Position));
                continue;
            }

            cuts.Remove(partner.Cut);
            cuts.Add(
                new MergedCut(
                    partner.Cut.Mean,
                    cut,
                    CutPosition.From(partner.Cut.Position.First, Array.ConvertAll(partner.Product, Math.Log))
                )
            );
        }

        // Medians may lie a little closer than the search's own cuts did.
        cuts.Sort((one, other) => one.Median - other.Median);
        var earliest = limits.MinSegment;
        foreach (var j in Enumerable.Range(0, cuts.Count).Where(j => cuts[j].Noise is not null))
        {
            cuts[j] = cuts[j] with
            {
                Median = Math.Min(Math.Max(cuts[j].Median, earliest), limits.Length - limits.MinSegment),
            };
            earliest = cuts[j].Median + limits.MinSegment;
        }

        return [.. cuts.OrderBy(cut => cut.Median)];
    }

    public double OfMeanIn(int channel) => Mean is null ? 0 : Mean.Probability * Mean.Changes[channel];

    public double OfNoiseIn(int channel) => Noise is null ? 0 : Noise.Probability * Noise.Changes[channel];

    public double ProbabilityIn(int channel) => Either(OfMeanIn(channel), OfNoiseIn(channel));

    private static double Either(double? one, double? other) =>
        PossibleCut.Capped(1 - ((1 - (one ?? 0)) * (1 - (other ?? 0))));
}
