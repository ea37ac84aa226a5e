using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>The variance that a segment has in each named band: the spectrum integrated over it, at both signs of frequency, and its lines there.</summary>
internal static class BandPowers
{
    /// <param name="problem">The bands and the units.</param>
    /// <param name="curves">The segment's draws.</param>
    /// <param name="tails">Widens each power's interval.</param>
    public static BandPower[] Of(Problem problem, IReadOnlyList<CurveDraw> curves, TailAllowance tails = default)
    {
        var rate = problem.Series.Rate;
        var bands = problem.Settings.Bands;
        var total = bands.Count > 0 ? Integrals(problem, curves, 0, 0.5) : [];
        return
        [
            .. bands.Select(band =>
            {
                var powers = Integrals(problem, curves, band.Low / rate, Math.Min(band.High / rate, 0.5));
                var share = Quantiles.Band([.. powers.Zip(total, (part, whole) => Math.Min(part / whole, 1))]);
                var power = Quantiles.Band(powers);
                double InUserUnits(double value) =>
                    Math.Exp(
                        tails.Widened(Math.Log(power.Median * rate), Math.Log(value * rate)) + problem.LogPsdOffset(0)
                    );

                return new BandPower(
                    band.Name,
                    band.Low,
                    band.High,
                    InUserUnits(power.Median),
                    InUserUnits(power.Lower),
                    InUserUnits(power.Upper),
                    share.Median,
                    share.Lower,
                    share.Upper
                );
            }),
        ];
    }

    private static double[] Integrals(Problem problem, IReadOnlyList<CurveDraw> curves, double from, double to)
    {
        var ofSmooth = new Queue<double>(Midpoints([.. curves.Where(curve => !curve.IsRational)], from, to));
        return
        [
            .. curves.Select(curve =>
                (curve.IsRational ? new RationalSpectrum(curve).Power(from, to) : ofSmooth.Dequeue())
                + curve
                    .Lines(problem)
                    .Where(line => line.Frequency >= from && (line.Frequency < to || to == 0.5))
                    .Sum(line => line.Power)
            ),
        ];
    }

    // The midpoint rule, on a grid fine enough for any smooth curve.
    private static double[] Midpoints(CurveDraw[] curves, double from, double to)
    {
        if (curves.Length == 0)
        {
            return [];
        }

        var points = Lanes.Pad(Math.Max(32, (int)((to - from) * CurveBand.Resolution(curves))));
        double[] integrals = new double[curves.Length];
        double[] densities = new double[points];
        CurveBand.Visit(
            curves,
            [.. Enumerable.Range(0, points).Select(i => double.Lerp(from, to, (i + 0.5) / points))],
            (d, curve) =>
            {
                Vectors.Exp(curve, densities);
                integrals[d] = 2 * (to - from) * Vectors.Sum(densities) / points;
            }
        );
        return integrals;
    }
}
