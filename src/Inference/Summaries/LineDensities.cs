using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Summaries;

/// <summary>What the draws' lines add to the two-sided density at the frequencies j/n, so that it sums to the variance.</summary>
internal sealed class LineDensities(int n)
{
    private readonly Dictionary<int, List<(int Draw, double Density)>> _byIndex = [];

    /// <summary>
    /// A line goes whole to the frequency nearest its estimate. Were it shared by two, the mean of its logarithm would be far too low at both.
    /// </summary>
    public static LineDensities Of(Problem problem, IReadOnlyList<CurveDraw> curves, int n)
    {
        var densities = new LineDensities(n);
        var estimates = problem.CyclesOf(curves[0].Segment).SelectMany(cycle => cycle.Lines).ToList();
        foreach (var (d, curve) in curves.Index())
        {
            foreach (var (estimate, line) in estimates.Zip(curve.Lines(problem)))
            {
                densities.Add(d, Sinusoid.Fold(estimate.Frequency), line.Power);
            }
        }

        return densities;
    }

    /// <summary>The band of the whole spectrum, from that of the draws' backgrounds.</summary>
    public CurveBand OnTopOf(
        CurveBand background,
        IReadOnlyList<CurveDraw> curves,
        ModelDiscrepancy? discrepancy = null
    )
    {
        int[] touched = [.. _byIndex.Keys.Order()];
        if (touched.Length == 0)
        {
            return background;
        }

        var lined = CurveBand.Of(curves, [.. touched.Select(j => (double)j / n)], discrepancy, (at, values) =>
        {
            foreach (var (draw, density) in _byIndex[touched[at]])
            {
                values[draw] = Math.Log(Math.Exp(values[draw]) + density);
            }
        });
        return background.With(touched, lined);
    }

    private void Add(int draw, double frequency, double power)
    {
        var j = Math.Min((int)Math.Round(frequency * n), n / 2);
        var signs = j == 0 || 2 * j == n ? 1 : 2;
        _byIndex.TryAdd(j, []);
        _byIndex[j].Add((draw, power * n / signs));
    }
}
