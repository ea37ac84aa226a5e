using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>A periodogram on a fine grid, beside the level of its own neighbourhood. It suggests where to look for cycles.</summary>
internal sealed class Scan
{
    private const int BinsABlock = 16;

    private readonly int _length;
    private readonly int _size;
    private readonly int _block;
    private readonly double[] _power;
    private readonly double[] _levels;

    private Scan(double[] samples, int fineness, Func<double, double>? usual)
    {
        const int MostUsual = 4096;
        const int MostPoints = 1 << 22;
        _length = samples.Length;
        _size = PowerOfTwoFft.LengthFor(Math.Max(_length, Math.Min(fineness * _length, MostPoints)));
        double[] re = new double[_size],
            im = new double[_size];
        samples.CopyTo(re, 0);
        PowerOfTwoFft.UpTo(_size).Forward(re, im);
        var (bits, stride) = (BitOperations.Log2((uint)_size), Math.Max(1, _size / 2 / MostUsual));
        _power = new double[(_size / 2) + 1];
        var (from, to) = (1.0, usual?.Invoke(0) ?? 1);
        for (var j = 0; j < _power.Length; j++)
        {
            if (usual is not null && j % stride == 0)
            {
                (from, to) = (to, usual((double)(j + stride) / _size));
            }

            var place = PowerOfTwoFft.PlaceOf(j, bits);
            _power[j] =
                ((re[place] * re[place]) + (im[place] * im[place]))
                / double.Lerp(from, to, (double)(j % stride) / stride);
        }

        _block = (int)((long)BinsABlock * _size / _length);
        _levels = new double[(_power.Length / _block) + 1];
    }

    /// <summary>Of a whitened residual, so that noise has a mean of 1. It sees the faintest lines.</summary>
    public static Scan Whitened(double[] weighed, Background noise, int fineness) =>
        new(weighed, fineness, noise.RoughInformation);

    /// <summary>Of the residual itself. It sees loud lines, which a filter that was fitted with them in would take out.</summary>
    public static Scan Tapered(double[] tapered) => new(tapered, fineness: 4, null);

    /// <summary>The mean ordinate of the noise near a frequency, by the median of some fifty.</summary>
    public double Level(double frequency) => LevelAt(Place(frequency));

    public double Power(double frequency) => _power[Place(frequency)];

    /// <summary>The local maxima that are so many times their level, or the floor under it if that is higher.</summary>
    [MethodImpl(Lanes.Hot)]
    public List<(double Frequency, double Power, double Ratio)> Summits(double leastRatio, double floor)
    {
        List<(double, double, double)> found = [];
        var highest = Place(0.5 - (0.5 / _length));
        for (var j = Math.Max(1, Place(Cycle.Lowest(_length)) - 1); j < highest; j++)
        {
            var (left, top, right) = (_power[j - 1], _power[j], _power[j + 1]);
            if (top > left && top >= right && top > leastRatio * floor && top > leastRatio * LevelAt(j))
            {
                var shift = 0.5 * Math.Log(right / left) / Math.Log(top / left * top / right);
                found.Add(((j + (double.IsFinite(shift) ? shift : 0)) / _size, top, top / Math.Max(LevelAt(j), floor)));
            }
        }

        return found;
    }

    /// <summary>For 2, 4, 8 and more harmonics, the frequency whose multiples stand out most together, with a rough log likelihood ratio.</summary>
    [MethodImpl(Lanes.Hot)]
    public List<(double Frequency, int Harmonics, double Score)> Combs(double floor)
    {
        const double Fineness = 1.5;
        const double MostWork = 3e8;

        // That of a harmonic of 1.5 times the noise's power. No one ordinate may count for much.
        var scores = new float[_power.Length];
        for (var j = 0; j < scores.Length; j++)
        {
            scores[j] = (float)Math.Min((0.6 * _power[j] / Math.Max(LevelAt(j), floor)) - Math.Log(2.5), 5);
        }

        List<(double, int, double)> best = [];
        var sums = new float[(int)(Fineness * _length) + 1];
        for (
            var harmonics = 2;
            harmonics <= Math.Min(256, Math.Min(_length / 4, MostWork / 4 / _length));
            harmonics *= 2
        )
        {
            var step = 1 / (Fineness * _length * harmonics);
            var first = (int)(Cycle.Lowest(_length) / step);
            Array.Clear(sums);
            for (var k = 1; k <= harmonics; k++)
            {
                var (places, end) = (k * step * _size, (int)Math.Min(sums.Length, 0.5 / (k * step)));
                for (var i = first; i < end; i++)
                {
                    sums[i] += scores[(int)((i * places) + 0.5)];
                }
            }

            var top = Array.IndexOf(sums, sums.Max());
            best.Add((top * step, harmonics, sums[top]));
        }

        return best;
    }

    private int Place(double frequency) => (int)Math.Round(Sinusoid.Fold(frequency) * _size);

    [MethodImpl(Lanes.Inline)]
    private double LevelAt(int place) => _levels[place / _block] is > 0 and var known ? known : Measure(place / _block);

    [MethodImpl(Lanes.Hot)]
    private double Measure(int block)
    {
        var stride = Math.Max(1, _size / _length);
        var (from, to) = (Math.Max(0, (block - 1) * _block), Math.Min(_power.Length, (block + 2) * _block));
        Span<double> around = stackalloc double[(to - from + stride - 1) / stride];
        for (var i = 0; i < around.Length; i++)
        {
            around[i] = _power[from + (i * stride)];
        }

        return _levels[block] = (Quantiles.Of(around, 0.5) / Math.Log(2)) + 1e-300;
    }
}
