using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Results;

/// <summary>What a segment's lines add up to at some samples, and the posterior variance of that, at the segment's usual gain.</summary>
internal sealed record LineSum(double[] Values, double[] Variances)
{
    /// <param name="segment">Has the lines.</param>
    /// <param name="rate">Of the series.</param>
    /// <param name="first">The first sample, from 1. It may be past the end of the series.</param>
    /// <param name="count">How many samples.</param>
    public static LineSum Of(SegmentSpectrum segment, double rate, int first, int count)
    {
        var tracks = (segment.Cycles ?? [])
            .Select(cycle => cycle.Track is { HasPath: true } track ? track : null)
            .ToList();
        var byTrack = (segment.Lines ?? []).ToLookup(line => line.Cycle is { } cycle ? tracks[cycle - 1] : null);
        var sum = OfSteady(byTrack[null], rate, first, count);
        foreach (var lines in byTrack.Where(lines => lines.Key is not null))
        {
            sum.Add([.. lines], lines.Key!, rate, first);
        }

        return sum;
    }

    // Past its end a path keeps its last frequency and size, and may go on changing them as fast as it has. The doubt shrinks the mean.
    private void Add(SpectralLine[] lines, CycleTrack track, double rate, int first)
    {
        const double Z = Estimate.Deviations95;
        var (knots, last) = (new Knots(track.Index), track.Index[^1]);
        double Pace(IReadOnlyList<double> values) => Math.Sqrt(knots.Slopes(values).Average(slope => slope * slope));
        double[] ofGains =
        [
            .. track.AmplitudeUpper.Zip(track.Amplitude, (upper, middle) => Math.Log(upper / middle) / Z),
        ];
        var slopes = knots.Slopes(track.Phase);
        var (bending, swelling, ofSlope) = (
            Pace(slopes),
            Pace(track.LogGain),
            2 * Math.PI * (track.FrequencyUpper[^1] - track.Frequency[^1]) / (Z * rate)
        );
        for (var i = 0; i < Values.Length; i++)
        {
            var (t, ahead) = (Math.Min(first + i, last), (double)Math.Max(first + i - last, 0));
            var (phase, gain) = (knots.At(track.Phase, t) + (slopes[^1] * ahead), Math.Exp(knots.At(track.LogGain, t)));
            var ofPhase =
                Math.Pow(knots.At(track.PhaseSd, t) + (ofSlope * ahead), 2)
                + Math.Pow(0.5 * bending * ahead * ahead, 2);
            var ofGain = Math.Pow(knots.At(ofGains, t), 2) + Math.Min(Math.Pow(swelling * ahead, 2), 1);
            foreach (var line in lines)
            {
                var (k, size) = (line.Harmonic!.Value, gain * line.Amplitude);
                var kept = Math.Exp(-0.5 * k * k * ofPhase);
                var angle =
                    (2 * Math.PI * line.Frequency / rate * (first + i - line.PhaseIndex!.Value))
                    + line.Phase!.Value
                    + (k * phase);
                Values[i] += (ahead > 0 ? kept : 1) * size * Math.Cos(angle);
                Variances[i] +=
                    0.5
                    * (
                        (size * size * (1 - (kept * kept) + ofGain))
                        + Math.Pow(gain * (line.AmplitudeUpper - line.Amplitude) / Z, 2)
                    );
            }
        }
    }

    private static LineSum OfSteady(IEnumerable<SpectralLine> lines, double rate, int first, int count)
    {
        static double Variance(double? lower, double? upper) =>
            Math.Pow((upper - lower ?? 0) / (2 * Estimate.Deviations95), 2);
        var values = new double[count];
        var (steady, growing, power, middle) = (0.0, 0.0, 0.0, first);
        foreach (var line in lines)
        {
            var (sine, cosine) = Math.SinCos(line.Phase ?? 0);
            middle = line.PhaseIndex ?? first;
            Waves.Add(line.Frequency / rate, line.Amplitude * cosine, -line.Amplitude * sine, first - middle, values);
            var own = 0.5 * line.Amplitude * line.Amplitude;
            power += own;
            steady +=
                (0.5 * Variance(line.AmplitudeLower, line.AmplitudeUpper))
                + (own * Variance(line.PhaseLower, line.PhaseUpper));
            growing += own * Math.Pow(2 * Math.PI / rate, 2) * Variance(line.FrequencyLower, line.FrequencyUpper);
        }

        // The doubt about a frequency turns its phase further and further, until that could be anything.
        return new(
            values,
            [
                .. Enumerable
                    .Range(first - middle, count)
                    .Select(apart => steady + Math.Min(growing * apart * apart, 2 * power)),
            ]
        );
    }
}
