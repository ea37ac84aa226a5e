using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>
/// The Bayes factor of a step in the amplitude of a tone of some samples. An autoregression predicts a tone of any size
/// about as well, and so hardly sees one. Here the amplitude is measured in blocks. Without a change it is steady, or drifts, or
/// wanders as that of a resonance does.
/// </summary>
internal sealed class ToneEvidence
{
    private const int FewestBlocks = 10;
    private const int MostBlocks = 32;
    private const int ShortestBlock = 12;
    private const int PeriodsABlock = 2;

    // The correlations between neighbouring blocks' amplitudes, equally likely. Under a step only the first two are.
    private static readonly double[] s_correlations = [0, 0.5, 0.8, 0.95];

    private readonly double[] _amplitudes;
    private readonly double _blockLength;
    private readonly double _ofNone;

    private ToneEvidence(double[] samples, double frequency, int blocks)
    {
        _blockLength = (double)samples.Length / blocks;
        double[] cosines = new double[samples.Length],
            sines = new double[samples.Length];
        Waves.Add(frequency, 1, 0, 0, cosines);
        Waves.Add(frequency, 0, 1, 0, sines);
        double Amplitude(int block)
        {
            var range = (int)(block * _blockLength)..(int)((block + 1) * _blockLength);
            var own = samples[range];
            Blas.Centre(own, own);
            var fit = LeastSquares.Fit([cosines[range], sines[range], own], ridge: 0.01);
            return double.Hypot(fit[0], fit[1]);
        }

        _amplitudes = [.. Enumerable.Range(0, blocks).Select(Amplitude)];
        double Averaged(IEnumerable<double[]> rivals) =>
            rivals.SelectMany(_ => s_correlations, LogEvidence).ToArray() is var logs
                ? LogSpace.Sum(logs) - Math.Log(logs.Length)
                : 0;
        double[] Ramp(double start, double width) =>
            [.. _amplitudes.Select((_, block) => Math.Clamp((((block + 0.5) / blocks) - start) / width, 0, 1))];

        // Half the drifts last throughout, and half for a quarter of the time.
        var drifts =
            LogSpace.Sum(Averaged([Ramp(0, 1)]), Averaged(Enumerable.Range(0, 13).Select(i => Ramp(i / 16.0, 0.25))))
            - Math.Log(2);
        _ofNone = LogSpace.Sum(Averaged([new double[blocks]]), drifts) - Math.Log(2);
    }

    /// <summary>For the strongest tone and the next, if they stand out and the samples hold enough of their periods.</summary>
    public static IEnumerable<ToneEvidence> Of(double[] samples)
    {
        if (samples.Length < FewestBlocks * ShortestBlock || PilotCycles.StrongestLine(samples) is not { } first)
        {
            return [];
        }

        double[] Without(double frequency)
        {
            double[] left = [.. samples];
            Sinusoid.Project(frequency, samples).AddTo(left, -2.0 / left.Length);
            return left;
        }

        // Each would leak into the other's blocks. One that is very near is only what a step leaves of the first.
        var rest = Without(first);
        (double[] Samples, double Frequency)[] tones =
            PilotCycles.StrongestLine(rest) is { } second && Math.Abs(second - first) * samples.Length > FewestBlocks
                ? [(Without(second), first), (rest, second)]
                : [(samples, first)];
        return tones
            .Select(tone =>
                (Tone: tone, Blocks: (int)(samples.Length / Math.Max(ShortestBlock, PeriodsABlock / tone.Frequency)))
            )
            .Where(one => one.Blocks >= FewestBlocks)
            .Select(one => new ToneEvidence(one.Tone.Samples, one.Tone.Frequency, Math.Min(one.Blocks, MostBlocks)));
    }

    /// <summary>Its log. A step needs two blocks on each side.</summary>
    public double Gain(int cut)
    {
        var place = cut / _blockLength;
        double[] step = [.. _amplitudes.Select((_, block) => Math.Clamp(block + 1 - place, 0, 1))];
        if (Math.Min(place, step.Length - place) < 2)
        {
            return double.NegativeInfinity;
        }

        // A few blocks cannot refute a small step, which other channels would then carry along. So a factor B counts as B²/(1 + B).
        var gain =
            LogSpace.Sum(LogEvidence(step, s_correlations[0]), LogEvidence(step, s_correlations[1]))
            - Math.Log(2)
            - _ofNone;
        return gain - LogSpace.Sum(0, -gain);
    }

    // Of a constant, one column and an AR(1) of unknown variance. The column's coefficient is about as large as the mean amplitude.
    private double LogEvidence(double[] column, double correlation)
    {
        const double FinestShare = 1e-3;
        var first = Math.Sqrt(1 - (correlation * correlation));
        double[] Whitened(double[] values) =>
            [
                .. values.Select(
                    (value, block) => block == 0 ? first * value : value - (correlation * values[block - 1])
                ),
            ];
        var (ones, x, y) = (Whitened(Array.ConvertAll(column, _ => 1.0)), Whitened(column), Whitened(_amplitudes));
        Blas.AddMultiple(ones, -Blas.Dot(ones, x) / Blas.Dot(ones, ones), x);
        Blas.AddMultiple(ones, -Blas.Dot(ones, y) / Blas.Dot(ones, ones), y);
        var (information, size) = (Blas.Dot(x, x), Math.Pow(_amplitudes.Average(), 2));

        // Other tones leak into the blocks, so the amplitudes are not trusted to many digits.
        var variance =
            ((Blas.Dot(y, y) - (information > 0 ? Math.Pow(Blas.Dot(x, y), 2) / information : 0)) / (y.Length - 1))
            + (FinestShare * size);
        return Math.Log(first)
            - (
                0.5
                * (
                    ((y.Length - 1) * Math.Log(variance))
                    + Math.Log(Blas.Dot(ones, ones))
                    + Math.Log(1 + (size * information / variance))
                )
            );
    }
}
