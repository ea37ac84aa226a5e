namespace SdeCluster.Inference.Summaries;

/// <summary>Frequencies that are close together only where the draws bend sharply, in cycles a sample.</summary>
internal static class CurveGrid
{
    // A straight line between neighbours is then within 0.003 of the log density beside a simple root.
    private const double StepInScales = 0.1;
    private const int DrawsConsulted = 48;
    private const int MostAddedPoints = 8192;
    private const int StepsInAFourierFrequency = 8;

    /// <summary>For locating peaks in a segment of n samples. It has both ends.</summary>
    public static double[] Between(IReadOnlyList<CurveDraw> curves, double from, double to, int n)
    {
        const int FewestIntervals = 32;
        var longest = Math.Min(1.0 / CurveBand.Resolution(curves), (to - from) / FewestIntervals);
        var shortest = Math.Min(1.0 / StepsInAFourierFrequency / n, longest);
        var last = (long)Math.Ceiling((to - from) / shortest);
        var unit = (to - from) / last;
        var points = March(curves, from, unit, last, Math.Max(1, (long)(longest / unit)));
        return [.. points.Select(point => double.Lerp(from, to, (double)point / last))];
    }

    /// <summary>Those j from 0 to ⌊n/2⌋ between whose frequencies j/n the curves are straight.</summary>
    public static int[] FourierIndices(IReadOnlyList<CurveDraw> curves, int n)
    {
        var longest = Math.Max(1, n / 2 / CurveBand.Resolution(curves));
        return [.. March(curves, 0, 1.0 / n, n / 2, longest).Select(point => (int)point)];
    }

    // Whole numbers from 0 to last, which stand for the frequencies origin + unit·point.
    private static List<long> March(
        IReadOnlyList<CurveDraw> curves,
        double origin,
        double unit,
        long last,
        long longest
    )
    {
        var spectra = CurveDraw
            .Sample([.. curves.Where(curve => curve.IsRational)], DrawsConsulted)
            .Select(curve => new RationalSpectrum(curve))
            .ToList();
        var most = (last / longest) + MostAddedPoints;
        for (var stepInScales = StepInScales; ; stepInScales *= 2)
        {
            List<long> points = [0];
            while (points[^1] < last && points.Count <= most)
            {
                double step = longest;
                foreach (var spectrum in spectra)
                {
                    step = Math.Min(step, stepInScales * spectrum.Scale(origin + (unit * points[^1])) / unit);
                }

                points.Add(Math.Min(last, points[^1] + Math.Max(1, (long)step)));
            }

            if (points[^1] == last)
            {
                return points;
            }
        }
    }
}
