using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Says how two neighbouring segments differ, from the difference between them in each draw.</summary>
internal static class ChangeKinds
{
    // Three things are asked of every cut, and the cut was put where the sides differ most, so 95% would say too much.
    private const double Credibility = 0.99;
    private const int EvenCells = 64;

    public static List<ChangeKind> Between(Problem problem, SegmentPosterior before, SegmentPosterior after)
    {
        var shorter = Math.Min(before.Range.Length, after.Range.Length);
        var edges = Edges(shorter);
        var earlier = Powers(problem, before, edges);
        var later = Powers(problem, after, edges);

        var kinds = new List<ChangeKind>();
        if (IsOneSided(after.Level!.Minus(before.Level!).ProbabilityBelow(0)))
        {
            kinds.Add(ChangeKind.Level);
        }

        if (IsOneSided(earlier.Zip(later, (a, b) => b.Sum() < a.Sum() ? 1 : 0).Average()))
        {
            kinds.Add(ChangeKind.Power);
        }

        double[][] differences = [.. earlier.Zip(later, (a, b) => Shape(b).Zip(Shape(a), (x, y) => x - y).ToArray())];
        var lineMoved =
            HasOwnLine(before, after, shorter / problem.Series.Rate)
            && HasOwnLine(after, before, shorter / problem.Series.Rate);
        if (lineMoved || BandExcludesZero(differences))
        {
            kinds.Add(ChangeKind.Shape);
        }

        return kinds;
    }

    private static bool IsOneSided(double probabilityOfFall) => Math.Abs((2 * probabilityOfFall) - 1) > Credibility;

    // Even cells, the lowest of which is halved again and again while the shorter segment can resolve it.
    private static double[] Edges(int shorter)
    {
        const double FewestFourierFrequencies = 4;
        List<double> edges = [.. Enumerable.Range(0, EvenCells + 1).Select(i => 0.5 * i / EvenCells)];
        while (0.5 * edges[1] * shorter >= FewestFourierFrequencies)
        {
            edges.Insert(1, 0.5 * edges[1]);
        }

        return [.. edges];
    }

    private static double[][] Powers(Problem problem, SegmentPosterior segment, double[] edges)
    {
        var curves = CurveDraw.Sample(segment.Curves);
        var powers = CellPowers.Of(curves, edges);
        foreach (var (d, curve) in curves.Index())
        {
            foreach (var line in curve.Lines(problem))
            {
                powers[d][Math.Max(Array.FindLastIndex(edges, edge => edge < line.Frequency), 0)] += line.Power;
            }
        }

        return powers;
    }

    // Each cell's share of the variance shows a local difference, and the balance about each edge shows a broad one.
    private static List<double> Shape(double[] powers)
    {
        var above = new double[powers.Length + 1];
        for (var cell = powers.Length - 1; cell >= 0; cell--)
        {
            above[cell] = above[cell + 1] + powers[cell];
        }

        List<double> shape = [.. powers.Select(power => Math.Log(power / above[0]))];
        double below = 0;
        for (var edge = 1; edge < powers.Length; edge++)
        {
            below += powers[edge - 1];
            shape.Add(Math.Log(below / above[edge]));
        }

        return shape;
    }

    // The simultaneous band is the mean ± as many deviations as hold the whole of 99% of the draws.
    private static bool BandExcludesZero(double[][] draws)
    {
        // Two white spectra differ in shape by rounding alone.
        const double LeastDeviation = 1e-3;
        var moments = draws[0].Select((_, i) => draws.Select(draw => draw[i]).MeanStandardDeviation()).ToList();
        double Distance(double[] point) =>
            moments.Zip(point, (of, x) => Math.Abs(x - of.Mean) / Math.Max(of.StandardDeviation, LeastDeviation)).Max();

        var reach = Quantiles.Of([.. draws.Select(Distance)], Credibility);
        return Distance(new double[moments.Count]) > Math.Max(reach, 1);
    }

    // A line can move by less than a cell. One that a single side has may only be too faint to find in the other.
    private static bool HasOwnLine(SegmentPosterior segment, SegmentPosterior other, double shorter) =>
        segment.Cycles.Lines.Any(line =>
            line.Probability > Credibility
            && other.Cycles.Lines.All(another => Math.Abs(another.Frequency - line.Frequency) * shorter > 1)
        );
}
