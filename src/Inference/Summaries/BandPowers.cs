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
        double[] Integrals(double from, double to) =>
            WithLines(problem, curves, OfNoise(curves, from, to), (from, to), sample: null);
        var total = bands.Count > 0 ? Integrals(0, 0.5) : [];
        return
        [
            .. bands.Select(band =>
            {
                var powers = Integrals(band.Low / rate, Math.Min(band.High / rate, 0.5));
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

    /// <summary>Each draw's variance in a band without its lines, in standardised units.</summary>
    public static double[] OfNoise(IReadOnlyList<CurveDraw> curves, double from, double to)
    {
        CurveDraw[] smooth = [.. curves.Where(curve => !curve.IsRational)];
        var ofSmooth = new Queue<double>(
            smooth.Length == 0 ? [] : Midpoints(CurveSource.Of(smooth), from, to, CurveBand.Resolution(smooth))
        );
        return
        [
            .. curves.Select(curve =>
                curve.IsRational ? new RationalSpectrum(curve).Power(from, to) : ofSmooth.Dequeue()
            ),
        ];
    }

    /// <summary>Those with the draws' lines added, as they are at a sample or on average.</summary>
    public static double[] WithLines(
        Problem problem,
        IReadOnlyList<CurveDraw> curves,
        double[] ofNoise,
        (double From, double To) band,
        int? sample
    )
    {
        bool IsIn(double frequency) => frequency >= band.From && (frequency < band.To || band.To == 0.5);
        var shares = LinePlaces
            .Of(problem, curves[0].Segment, sample)
            .ConvertAll(places => places.Where(place => IsIn(place.Frequency)).Sum(place => place.Weight));
        return
        [
            .. curves.Zip(ofNoise, (curve, power) =>
                power
                + curve
                    .Lines(problem)
                    .Select(
                        (line, i) => line.Power * (problem.HasDrawnLines ? (IsIn(line.Frequency) ? 1 : 0) : shares[i])
                    )
                    .Sum()
            ),
        ];
    }

    /// <summary>By the midpoint rule, with so many points to a cycle a sample.</summary>
    public static double[] Midpoints(CurveSource curves, double from, double to, int resolution)
    {
        var points = Lanes.Pad(Math.Max(32, (int)((to - from) * resolution)));
        double[] integrals = new double[curves.Count];
        double[] densities = new double[points];
        curves.Visit(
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
