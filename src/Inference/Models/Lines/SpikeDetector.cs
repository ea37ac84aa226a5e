using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// Finds the ordinate of a periodogram that stands highest above the median of its neighbours. It looks through two
/// tapers: a light one, which loses little of a faint line, and Hann's, which sees past leakage from strong power.
/// </summary>
internal sealed class SpikeDetector
{
    // The periodogram is computed at no fewer than this many points a Fourier frequency.
    private const int Oversampling = 2;
    private const double LightShare = 0.08;

    // A median is taken over this many Fourier frequencies: fewest near zero, where spectra are steepest.
    private const int NarrowestBlock = 12;
    private const int WidestBlock = 96;
    private const int SamplesABlockFrequency = 12;

    private readonly PowerOfTwoFft _fft;
    private readonly AlignedBuffer _re;
    private readonly AlignedBuffer _im;
    private readonly double[] _light;
    private readonly double[] _hann;
    private readonly double[] _rootOfHann;
    private readonly double[] _lightPower;
    private readonly double[] _hannPower;
    private readonly double[] _block = new double[4 * Oversampling * WidestBlock];
    private readonly List<(double Middle, double LogMedian)> _medians = [];
    private int _length;

    public SpikeDetector(int longest)
    {
        var size = PowerOfTwoFft.LengthFor(Oversampling * longest);
        _fft = PowerOfTwoFft.UpTo(size);
        _re = new AlignedBuffer(size);
        _im = new AlignedBuffer(size);
        _light = new double[longest];
        _hann = new double[longest];
        _rootOfHann = new double[longest];
        _lightPower = new double[size / 2];
        _hannPower = new double[size / 2];
    }

    /// <summary>Least squares with errors multiplied by this finds what Hann's taper sees.</summary>
    public ReadOnlySpan<double> RootOfHann => _rootOfHann.AsSpan(0, _length);

    /// <summary>The highest ordinate's frequency, and its ratio to the mean that its neighbours imply.</summary>
    /// <param name="samples">With mean zero.</param>
    /// <param name="taken">Frequencies that the result must stay a Fourier frequency away from.</param>
    [MethodImpl(Lanes.Hot)]
    public (double Frequency, double Ratio) Highest(ReadOnlySpan<double> samples, ReadOnlySpan<double> taken)
    {
        PrepareTapers(samples.Length);
        var size = PowerOfTwoFft.LengthFor(Oversampling * _length);
        Transform(samples, _light, size);
        var pointsABin = (double)size / _length;
        TakeMedians(_lightPower.AsSpan(0, size / 2), pointsABin);
        var light = Highest(_lightPower.AsSpan(0, size / 2), taken, size);
        TakeMedians(_hannPower.AsSpan(0, size / 2), pointsABin);
        var hann = Highest(_hannPower.AsSpan(0, size / 2), taken, size);
        return light.Ratio > hann.Ratio ? light : hann;
    }

    /// <summary>The same in white noise of known variance, which needs neither taper nor median and so misses less.</summary>
    public (double Frequency, double Ratio) HighestInWhite(
        ReadOnlySpan<double> samples,
        double variance,
        ReadOnlySpan<double> taken
    )
    {
        var size = TransformUntapered(samples);
        _medians.Clear();
        _medians.Add((0, Math.Log(MeanPower(variance) * Math.Log(2))));
        return Highest(_lightPower.AsSpan(0, size / 2), taken, size);
    }

    private static bool IsFree(double frequency, ReadOnlySpan<double> taken, int length)
    {
        foreach (var other in taken)
        {
            if (Math.Abs(frequency - other) < LinePrior.Gap(length))
            {
                return false;
            }
        }

        return frequency >= LinePrior.Lowest(length) && frequency <= LinePrior.Highest(length);
    }

    // The transform's powers are four times the squared sums.
    private double MeanPower(double variance) => 4 * _length * variance;

    private int TransformUntapered(ReadOnlySpan<double> samples)
    {
        PrepareTapers(samples.Length);
        var size = PowerOfTwoFft.LengthFor(Oversampling * _length);
        Transform(samples, [], size);
        return size;
    }

    [MethodImpl(Lanes.Hot)]
    private void PrepareTapers(int n)
    {
        if (n == _length)
        {
            return;
        }

        _length = n;
        var root = _rootOfHann.AsSpan(0, n);
        root.Clear();
        new Sinusoid(0.5 / n, 1, 0).AddTo(root, 1);
        for (var t = 0; t < n; t++)
        {
            _hann[t] = root[t] * root[t];
            var fromEnd = (Math.Min(t, n - 1 - t) + 0.5) / (LightShare * n);
            _light[t] = fromEnd < 1 ? 0.5 * (1 - double.CosPi(fromEnd)) : 1;
        }
    }

    // The two tapered series are the real and imaginary parts of one transform, and its symmetry parts them again.
    [MethodImpl(Lanes.Hot)]
    private void Transform(ReadOnlySpan<double> samples, ReadOnlySpan<double> light, int size)
    {
        var re = _re.First(size);
        var im = _im.First(size);
        re[samples.Length..].Clear();
        im[samples.Length..].Clear();
        for (var t = 0; t < samples.Length; t++)
        {
            re[t] = light.IsEmpty ? samples[t] : light[t] * samples[t];
            im[t] = _hann[t] * samples[t];
        }

        _fft.Forward(re, im);
        var bits = BitOperations.Log2((uint)size);
        for (var j = 0; j < size / 2; j++)
        {
            var here = PowerOfTwoFft.PlaceOf(j, bits);
            var mirror = PowerOfTwoFft.PlaceOf((size - j) & (size - 1), bits);
            _lightPower[j] = SquaredLength(re[here] + re[mirror], im[here] - im[mirror]);
            _hannPower[j] = SquaredLength(re[here] - re[mirror], im[here] + im[mirror]);
        }

        static double SquaredLength(double x, double y) => (x * x) + (y * y);
    }

    [MethodImpl(Lanes.Hot)]
    private (double Frequency, double Ratio) Highest(ReadOnlySpan<double> power, ReadOnlySpan<double> taken, int size)
    {
        var highest = (Frequency: 0.0, Ratio: 0.0);
        var next = 0;
        for (var j = 1; j < power.Length - 1; j++)
        {
            if (power[j] <= power[j - 1] || power[j] < power[j + 1])
            {
                continue;
            }

            while (next < _medians.Count && _medians[next].Middle < j)
            {
                next++;
            }

            // An exponential's median is log 2 times its mean.
            var ratio = power[j] * Math.Log(2) * Math.Exp(-LogMedianAt(j, next));
            if (ratio > highest.Ratio && IsFree((double)j / size, taken, _length))
            {
                highest = ((double)j / size, ratio);
            }
        }

        return highest;
    }

    [MethodImpl(Lanes.Inline)]
    private double LogMedianAt(int j, int next)
    {
        var below = _medians[Math.Max(next - 1, 0)];
        var above = _medians[Math.Min(next, _medians.Count - 1)];
        return below.Middle < above.Middle
            ? double.Lerp(below.LogMedian, above.LogMedian, (j - below.Middle) / (above.Middle - below.Middle))
            : below.LogMedian;
    }

    [MethodImpl(Lanes.Hot)]
    private void TakeMedians(ReadOnlySpan<double> power, double pointsABin)
    {
        // Rounding leaves spikes in a noiseless series, which must not pass for lines.
        var floor = _length * Splines.ExactLikelihood.NoiseFloor;
        var widest = Math.Clamp(_length / SamplesABlockFrequency, NarrowestBlock, WidestBlock);
        _medians.Clear();
        var start = 0;
        while (start < power.Length)
        {
            var width = (int)Math.Clamp(0.5 * start, NarrowestBlock * pointsABin, widest * pointsABin);
            var end = start + (2 * width) > power.Length ? power.Length : start + width;
            var block = _block.AsSpan(0, end - start);
            power[start..end].CopyTo(block);
            _medians.Add((0.5 * (start + end), Math.Log(Quantiles.Of(block, 0.5) + floor)));
            start = end;
        }
    }
}
