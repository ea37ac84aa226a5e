namespace SdeCluster.Inference.Summaries;

/// <summary>What the draws' lines add to the two-sided density at the frequencies j/n, so that it sums to the variance.</summary>
internal sealed class LineDensities(int n)
{
    // Fewer draws than this reach neither edge of a 95% band. Faint lines would otherwise touch thousands of frequencies.
    private const double LeastShareOfDraws = 0.01;

    private readonly Dictionary<int, List<(int Draw, double Density)>> _byIndex = [];

    /// <summary>
    /// A listed line goes whole to the frequency nearest its median. Were it shared by two, the mean of its logarithm
    /// would be far too low at both.
    /// </summary>
    public static LineDensities Of(LineClusters lines, int n)
    {
        var densities = new LineDensities(n);
        foreach (var cluster in lines.Listed)
        {
            foreach (var member in cluster.Members)
            {
                densities.Add(member.Draw, cluster.Frequency, member.Wave.Power);
            }
        }

        foreach (var line in lines.Unlisted)
        {
            densities.Add(line.Draw, line.Wave.Frequency, line.Wave.Power);
        }

        return densities;
    }

    /// <summary>Puts each sinusoid at the frequency nearest its own.</summary>
    public static LineDensities Of(IReadOnlyList<CurveDraw> curves, int n)
    {
        var densities = new LineDensities(n);
        foreach (var (d, curve) in curves.Index())
        {
            foreach (var line in curve.Lines)
            {
                densities.Add(d, line.Frequency, line.Power);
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
        int[] touched = [.. _byIndex.Keys.Where(j => _byIndex[j].Count >= LeastShareOfDraws * curves.Count).Order()];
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
