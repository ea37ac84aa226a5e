using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Summaries;

/// <summary>What the draws' lines add to the two-sided density at the frequencies j/n, so that it sums to the variance.</summary>
internal sealed class LineDensities
{
    private readonly Dictionary<int, List<(int Line, double Density)>> _byIndex = [];
    private readonly double[][] _powers;
    private readonly int _n;

    /// <summary>
    /// A line goes whole to the frequency nearest its estimate. Were it shared by two, the mean of its logarithm would be far too low at both.
    /// </summary>
    /// <param name="problem">Has the cycles.</param>
    /// <param name="curves">The draws of one spectrum.</param>
    /// <param name="n">Sets the frequencies.</param>
    /// <param name="sample">Where moving cycles are taken. If null, they are spread along their paths.</param>
    public LineDensities(Problem problem, IReadOnlyList<CurveDraw> curves, int n, int? sample = null)
    {
        _n = n;
        var places = LinePlaces.Of(problem, curves[0].Segment, sample);
        _powers =
            places.Count == 0
                ? []
                : [.. curves.Select(curve => Array.ConvertAll(curve.Lines(problem), line => line.Power))];
        foreach (var (line, own) in places.Index())
        {
            foreach (var near in own.GroupBy(place => Math.Min((int)Math.Round(place.Frequency * n), n / 2)))
            {
                var signs = near.Key == 0 || 2 * near.Key == n ? 1 : 2;
                _byIndex.TryAdd(near.Key, []);
                _byIndex[near.Key].Add((line, near.Sum(place => place.Weight) * n / signs));
            }
        }
    }

    /// <summary>The band of the whole spectrum, from that of the draws' backgrounds at the first of the frequencies.</summary>
    public CurveBand OnTopOf(CurveBand background, CurveSource curves, ModelDiscrepancy? discrepancy = null)
    {
        int[] touched = [.. _byIndex.Keys.Where(j => j < background.Mean.Length).Order()];
        if (touched.Length == 0)
        {
            return background;
        }

        var lined = CurveBand.Of(curves, [.. touched.Select(j => (double)j / _n)], discrepancy, (at, values) =>
        {
            foreach (var (line, density) in _byIndex[touched[at]])
            {
                for (var draw = 0; draw < values.Length; draw++)
                {
                    values[draw] = Math.Log(Math.Exp(values[draw]) + (density * _powers[draw][line]));
                }
            }
        });
        return background.With(touched, lined);
    }
}
