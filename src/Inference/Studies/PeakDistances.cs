namespace SdeCluster.Inference.Studies;

/// <summary>The paper's measures between two sets of peaks, for any order p ≥ 1.</summary>
internal static class PeakDistances
{
    /// <summary>
    /// The proximity matching criterion: each element has one nearest element in the other set, and those two maps
    /// undo each other. Returns each element's partner in the second set, or null if the criterion fails.
    /// </summary>
    public static int[]? Match(IReadOnlyList<double> first, IReadOnlyList<double> second)
    {
        if (first.Count != second.Count)
        {
            return null;
        }

        int[] partners = [.. first.Select(value => Nearest(value, second))];
        return partners.Index().All(pair => pair.Item >= 0 && Nearest(second[pair.Item], first) == pair.Index)
            ? partners
            : null;
    }

    /// <summary>(mean |difference|^p)^(1/p), which for matched peaks is the amplitude or the frequency distance.</summary>
    public static double Norm(IEnumerable<double> differences, double p) =>
        WeightedNorm([.. differences.Select(difference => (Math.Abs(difference), 1.0))], p);

    /// <summary>The semi-metric: the same mean of each element's distance to the other set, with the two sets weighted equally.</summary>
    public static double SemiMetric(IReadOnlyList<double> first, IReadOnlyList<double> second, double p)
    {
        static IEnumerable<(double, double)> Distances(IReadOnlyList<double> from, IReadOnlyList<double> to) =>
            from.Select(value => (to.Min(other => Math.Abs(other - value)), 1.0 / from.Count));

        return WeightedNorm([.. Distances(first, second), .. Distances(second, first)], p);
    }

    // Dividing by the largest keeps a large p from underflowing.
    private static double WeightedNorm(List<(double Distance, double Weight)> terms, double p)
    {
        var largest = terms.Max(term => term.Distance);
        return largest > 0
            ? largest
                * Math.Pow(
                    terms.Sum(term => term.Weight * Math.Pow(term.Distance / largest, p))
                        / terms.Sum(term => term.Weight),
                    1 / p
                )
            : 0;
    }

    // −1 for a tie. Frequencies on a grid tie exactly in theory, and only nearly in floating point.
    private static int Nearest(double value, IReadOnlyList<double> among)
    {
        var ranked = among.Select((other, i) => (Distance: Math.Abs(other - value), Index: i)).Order().ToList();
        return ranked is [var best, var next, ..] && next.Distance - best.Distance <= 1e-9 * next.Distance
            ? -1
            : ranked[0].Index;
    }
}
