using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// Where one more line could be, given a residual and a background: a bell on each spike of the periodogram, weighted by
/// Laplace's approximation to the odds of a line there, times the rate at which <see cref="LineRedraw"/> would visit it.
/// </summary>
internal sealed class SpikeProposal(LinePrior prior, int longest)
{
    private const int Oversampling = 2;

    // Below this strength, a line dies soon enough by the moves of faint lines.
    private const double Weakest = 3;

    // A line much stronger than this is in no doubt, and is seldom visited.
    private const double HalfVisited = 30;

    // A bell is a little wider than the posterior, and a share of it much wider.
    private const double Spread = 1.15;
    private const double WideShare = 0.1;
    private const double Widening = 3;

    private readonly AlignedBuffer _re = new(SizeFor(longest));
    private readonly AlignedBuffer _im = new(SizeFor(longest));
    private readonly AlignedBuffer _psd = new(SizeFor(longest) / 2);
    private readonly AlignedBuffer _gains = new(SizeFor(longest) / 2);
    private readonly Dictionary<int, AlignedBuffer> _grids = [];
    private readonly List<(double Frequency, double Deviation)> _bells = [];
    private readonly List<double> _logWeights = [];
    private int _length;

    public static double VisitRate(double strength) => 1 / (1 + (strength * strength / (HalfVisited * HalfVisited)));

    /// <param name="noise">It must stay as it is while this proposal is used.</param>
    /// <param name="whitening">The filter of the noise by which residuals will be weighed.</param>
    /// <param name="length">Of the segment.</param>
    [MethodImpl(Lanes.Hot)]
    public void TurnTo(INoise noise, ReadOnlySpan<double> whitening, int length)
    {
        _length = length;
        var cosines = GridOf(SizeFor(length));
        var psd = _psd.First(cosines.Length);
        var gains = _gains.First(cosines.Length);
        noise.Psd(cosines, psd, gains);

        // A weighed residual has been through the noise's filter twice.
        PowerResponse.Evaluate(whitening, cosines, gains);
        Vectors.Multiply(gains, gains, gains);
        Vectors.Multiply(gains, psd, gains);
        Vectors.Combine(length - (whitening.Length - 1), gains, 0, gains, gains);
    }

    /// <param name="weighted">The residual, times the noise's precision.</param>
    /// <param name="others">The lines that the segment keeps.</param>
    [MethodImpl(Lanes.Hot)]
    public void Find(ReadOnlySpan<double> weighted, ReadOnlySpan<Sinusoid> others)
    {
        var strengths = Strengths(weighted);
        var logOfCount = Math.Log((others.Length + 1) * LinePrior.Odds);
        _bells.Clear();
        _logWeights.Clear();
        for (var j = 1; j < strengths.Length - 1; j++)
        {
            if (strengths[j] > Weakest && strengths[j] > strengths[j - 1] && strengths[j] >= strengths[j + 1])
            {
                AddBell(j, strengths, others, logOfCount);
            }
        }
    }

    /// <summary>A frequency, or null with the given weight.</summary>
    public double? Draw(double logWeightOfNone, RandomStream random)
    {
        var logWeights = CollectionsMarshal.AsSpan(_logWeights);
        var logTotal = LogSpace.Sum(logWeightOfNone, LogSpace.Sum(logWeights));
        var remaining = random.Uniform();
        for (var i = 0; i < logWeights.Length; i++)
        {
            remaining -= Math.Exp(logWeights[i] - logTotal);
            if (remaining < 0)
            {
                var widening = random.Uniform() < WideShare ? Widening : 1;
                return _bells[i].Frequency + (widening * _bells[i].Deviation * random.Normal());
            }
        }

        return null;
    }

    /// <summary>The density of a frequency, on the scale of the weights.</summary>
    [MethodImpl(Lanes.Hot)]
    public double LogWeight(double frequency)
    {
        const double Beyond = 8 * Widening;
        var total = double.NegativeInfinity;
        for (var i = 0; i < _bells.Count; i++)
        {
            var (centre, deviation) = _bells[i];
            var z = Math.Abs(frequency - centre) / deviation;
            if (z < Beyond)
            {
                var narrow = (1 - WideShare) * Math.Exp(-0.5 * z * z);
                var wide = WideShare / Widening * Math.Exp(-0.5 * z * z / (Widening * Widening));
                total = LogSpace.Sum(
                    total,
                    _logWeights[i] + Math.Log((narrow + wide) / (deviation * Math.Sqrt(2 * Math.PI)))
                );
            }
        }

        return total;
    }

    private static int SizeFor(int length) => 2 * PowerOfTwoFft.LengthFor(Oversampling * length / 2);

    private ReadOnlySpan<double> GridOf(int size)
    {
        if (!_grids.TryGetValue(size, out var grid))
        {
            grid = _grids[size] = new AlignedBuffer(size / 2);
            for (var j = 0; j < size / 2; j++)
            {
                grid[j] = double.CosPi(2.0 * j / size);
            }
        }

        return grid;
    }

    // The strength that a line would be fitted with, at even steps from frequency 0 to just below ½.
    [MethodImpl(Lanes.Hot)]
    private Span<double> Strengths(ReadOnlySpan<double> weighted)
    {
        var size = SizeFor(_length);
        var re = _re.First(size);
        var im = _im.First(size);
        weighted.CopyTo(re);
        re[_length..].Clear();
        im.Clear();
        PowerOfTwoFft.UpTo(size).Forward(re, im);
        Vectors.Multiply(re, re, re);
        Vectors.Multiply(im, im, im);
        Vectors.Combine(1, re, 1, im, re);

        var bits = BitOperations.Log2((uint)size);
        var strengths = im[..(size / 2)];
        for (var j = 0; j < strengths.Length; j++)
        {
            strengths[j] = re[PowerOfTwoFft.PlaceOf(j, bits)];
        }

        Vectors.Divide(strengths, _gains, strengths);
        return strengths;
    }

    [MethodImpl(Lanes.Hot)]
    private void AddBell(int j, ReadOnlySpan<double> strengths, ReadOnlySpan<Sinusoid> others, double logOfCount)
    {
        // A spike's amplitude is very nearly a parabola through the three highest points.
        var (below, top, above) = (Math.Sqrt(strengths[j - 1]), Math.Sqrt(strengths[j]), Math.Sqrt(strengths[j + 1]));
        var shift = 0.5 * (above - below) / ((2 * top) - below - above);
        var height = top + (0.25 * (above - below) * shift);
        var frequency = 0.5 * (j + shift) / strengths.Length;
        if (!LinePrior.HasRoomFor(frequency, others, _length))
        {
            return;
        }

        var strength = height * height;
        var line = new Sinusoid(frequency, Math.Sqrt(4 * strength * _psd[j] / _length), 0);
        var logPsd = Math.Log(_psd[j]);
        var logWeight = prior.LogBayesFactor(line, _length, logPsd) + logOfCount + Math.Log(VisitRate(strength));
        if (double.IsFinite(logWeight))
        {
            _bells.Add((frequency, Spread * line.Deviations(_length, logPsd).Frequency));
            _logWeights.Add(logWeight);
        }
    }
}
