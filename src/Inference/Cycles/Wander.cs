using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>
/// The whitened residual near one line, as a complex amplitude in up to 64 blocks of time. There a narrow peak of the noise is an
/// autoregression of order 1, and a line that drifts has a random walk added. No filter of the samples could resolve either.
/// </summary>
internal sealed class Wander
{
    private const int MostBlocks = 64;
    private const int FewestBlocks = 8;

    // What the autoregression says of the level here is worth this many blocks.
    private const double Trust = 16;

    // A line's phase may wander by this many square radians in all. Beyond that it is a peak.
    private const double MostDrift = 0.5;
    private const double DecayOfDrift = 0.25;

    // In e-folds over the segment.
    private static readonly double[] s_decays = [2, 5, 12, 30];

    private readonly CycleFit _fit;
    private readonly double _frequency;
    private readonly int[] _edges;
    private readonly double[] _loadings;
    private readonly Complex[] _residual;

    private Wander(CycleFit fit, double frequency, int blocks)
    {
        (_fit, _frequency) = (fit, frequency);
        _edges = [.. Enumerable.Range(0, blocks + 1).Select(b => (int)((long)b * fit.Length / blocks))];
        int Before(int t) => Array.BinarySearch(fit.Missing, t) is var at && at < 0 ? ~at : at;
        _loadings =
        [
            .. _edges.Zip(_edges.Skip(1), (from, to) =>
                Math.Sqrt(1 - ((double)(Before(to) - Before(from)) / (to - from)))
            ),
        ];
        _residual = Blocks(fit.Whitened);
    }

    /// <summary>Null if the line is too near an end of the spectrum, where the autoregression is rival enough.</summary>
    public static Wander? At(CycleFit fit, double frequency) =>
        (int)Math.Min(MostBlocks, 2 * Math.Min(frequency, 0.5 - frequency) * fit.Length)
            is >= FewestBlocks
                and var blocks
            ? new Wander(fit, frequency, blocks)
            : null;

    /// <summary>The probability that a line here drifts, whatever its cycle's other lines do.</summary>
    public double DriftProbability(Sinusoid line)
    {
        var walks = Walks(_residual, 0, MeanPower(Blocks(line)));
        var steady = LogEvidence(_residual, 0, 0, 0).Value;
        return walks.Count == 0 ? 0.5 : 1 - Math.Exp(steady - LogSpace.Sum([steady, .. walks]));
    }

    /// <summary>The log odds of a moving cycle of the fit against a peak of the noise in its place.</summary>
    public double LogOdds(Cycle moving)
    {
        var wave = new double[_fit.Length];
        moving.AddTo(wave, 1);
        Complex[] both = [.. _residual.Zip(Blocks(_fit.Noise.Whiten(wave)), Complex.Add)];
        return LogEvidence(_residual, 0, 0, 0).Value - _fit.CostOf(moving) - Peak(both, 0);
    }

    /// <summary>The log odds of some lines near here against a peak of the noise, or the drift of a stronger line, in their place.</summary>
    /// <param name="lines">The first is here.</param>
    /// <param name="cost">What their prior takes.</param>
    /// <param name="stronger">A neighbour that stays in either case.</param>
    public double LogOdds(Sinusoid[] lines, double cost, Sinusoid? stronger)
    {
        var own = Blocks(lines);
        Complex[] both = [.. _residual.Zip(own, Complex.Add)];
        double Offset(Sinusoid line) => (Sinusoid.Fold(line.Frequency) - _frequency) * _fit.Length;
        double Steady(Complex[] blocks, params Sinusoid[] drifting) =>
            LogSpace.Sum([
                LogEvidence(blocks, 0, 0, 0).Value,
                .. drifting.SelectMany(line => Walks(blocks, Offset(line), MeanPower(Blocks(line)))),
            ]);

        Sinusoid[] kept = stronger is { } neighbour ? [neighbour] : [];
        var centre = lines.Sum(line => line.Power * Offset(line)) / lines.Sum(line => line.Power);
        return LogSpace.Sum(Steady(_residual, [lines[0], .. kept]), Peak(_residual, centre))
            - cost
            - LogSpace.Sum(Steady(both, kept), Peak(both, centre));
    }

    private static double MeanPower(Complex[] blocks) =>
        blocks.Average(block => (block.Real * block.Real) + (block.Imaginary * block.Imaginary));

    // A peak is as likely as a line, and pays for its place, its width and its height.
    private double Peak(Complex[] blocks, double centre)
    {
        const double Heights = 10;
        var power = MeanPower(blocks);
        List<double> terms = [];
        foreach (var decay in s_decays)
        {
            var step = Math.Max(0.4, decay / (2 * Math.PI));
            var logPrior = Math.Log(0.25 * step / (0.5 * _fit.Length) / s_decays.Length / Heights);
            for (var (shift, variance) = (-1, power); shift <= 1; shift++, variance = power)
            {
                for (var height = 0; height < 3; height++, variance /= 4)
                {
                    terms.Add(logPrior + LogEvidence(blocks, centre + (shift * step), decay, 2 * variance).Value);
                }
            }
        }

        return LogSpace.Sum([.. terms]);
    }

    // Together they are as likely as no drift. A walk also blurs the line's amplitude, phase and frequency, which then cost less.
    private List<double> Walks(Complex[] blocks, double offset, double power)
    {
        List<double> sizes = [];
        for (var size = 4.0 / blocks.Length; size <= MostDrift * power; size *= 4)
        {
            sizes.Add(size);
        }

        return sizes.ConvertAll(size =>
        {
            var (value, information) = LogEvidence(blocks, offset, DecayOfDrift, size / DecayOfDrift);
            var blur =
                Math.Log(Blas.Dot(_loadings, _loadings) / information)
                + (0.5 * Math.Log(1 + (size * blocks.Length / 5)));
            return value + blur - Math.Log(sizes.Count);
        });
    }

    // Kalman's filter, with the level integrated out. It also gives the information on a steady amplitude.
    [MethodImpl(Lanes.Hot)]
    private (double Value, double Information) LogEvidence(
        Complex[] blocks,
        double offset,
        double decay,
        double variance
    )
    {
        var keep = Math.Exp(-decay / blocks.Length);
        var turn = Complex.FromPolarCoordinates(keep, 2 * Math.PI * offset / blocks.Length);
        var (state, steady, doubt) = (Complex.Zero, 0.0, variance);
        var (squares, information, count) = (0.0, 0.0, 0);
        var determinant = new LogProduct();
        for (var b = 0; b < blocks.Length; b++)
        {
            var loading = _loadings[b];
            var (error, ofSteady) = (blocks[b] - (loading * state), loading * (1 - steady));
            var spread = 1 + (loading * loading * doubt);
            determinant.Multiply(spread);
            count += loading > 0 ? 1 : 0;
            squares += ((error.Real * error.Real) + (error.Imaginary * error.Imaginary)) / spread;
            information += ofSteady * ofSteady / spread;
            state = turn * (state + (loading * doubt / spread * error));
            steady = keep * (steady + (loading * doubt / spread * ofSteady));
            doubt = (keep * keep * doubt / spread) + ((1 - (keep * keep)) * variance);
        }

        return (-determinant.Value - ((count + Trust) * Math.Log(Trust + squares)), information);
    }

    private Complex[] Blocks(params Sinusoid[] lines)
    {
        var samples = new double[_fit.Length];
        Array.ForEach(lines, line => line.AddTo(samples, 1));
        return Blocks(_fit.Noise.Whiten(samples));
    }

    // Noise gives each a variance of 1.
    private Complex[] Blocks(double[] whitened)
    {
        double[] cosines = new double[whitened.Length],
            sines = new double[whitened.Length];
        Waves.Add(_frequency, 1, 0, 0, cosines);
        Waves.Add(_frequency, 0, -1, 0, sines);
        Complex Block(double loading, int b)
        {
            var own = whitened.AsSpan(_edges[b].._edges[b + 1]);
            var sum = new Complex(Blas.Dot(own, cosines.AsSpan(_edges[b])), Blas.Dot(own, sines.AsSpan(_edges[b])));
            return loading > 0 ? sum / (loading * Math.Sqrt(own.Length)) : 0;
        }

        return [.. _loadings.Select(Block)];
    }
}
