using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>Computes tapered periodograms of any length up to a capacity in O(n log n), with a bounded cache of plans.</summary>
internal sealed class Periodogram
{
    private const int PlanBudgetDoubles = 1 << 19;

    private readonly int _capacity;
    private readonly double _taper;
    private readonly PowerOfTwoFft _fft;
    private readonly FourierPlan?[] _plans;
    private readonly AlignedBuffer _re;
    private readonly AlignedBuffer _im;

    public Periodogram(int capacity, double taper)
    {
        (_capacity, _taper) = (capacity, taper);
        var size = FourierPlan.ConvolutionLength(capacity);
        _fft = PowerOfTwoFft.UpTo(size);
        _plans = new FourierPlan?[Math.Clamp(PlanBudgetDoubles / (4 * size), 1, 64)];
        (_re, _im) = (new(size), new(size));
    }

    /// <summary>I_j for j = 1..⌊n/2⌋ of a whole series.</summary>
    public static double[] Of(ReadOnlySpan<double> samples, double taper)
    {
        var power = new double[Lanes.PadToBlock(samples.Length / 2)];
        new Periodogram(samples.Length, taper).Compute(samples, power, new double[power.Length]);
        return power[..(samples.Length / 2)];
    }

    /// <summary>
    /// Writes I_j = |DFT_j|²/n of the centred, tapered samples and cos(2πj/n) at index j − 1, for j = 1..⌊n/2⌋.
    /// The rest of the last block of <paramref name="power"/> is zeroed. Returns the mean of the samples.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public double Compute(ReadOnlySpan<double> samples, Span<double> power, Span<double> cosines)
    {
        var n = samples.Length;
        var plan = _plans[n % _plans.Length] ??= new(_capacity);
        if (plan.Length != n)
        {
            plan.Prepare(n, _taper, _fft);
        }

        int size = FourierPlan.ConvolutionLength(n),
            padded = Lanes.Pad(n),
            block = Lanes.PadToBlock(n / 2);
        Span<double> re = _re.First(size),
            im = _im.First(size),
            centred = re[..padded];
        samples.CopyTo(re);
        re[n..].Clear();
        var mean = Vectors.Sum(centred) / n;
        im[..padded].Fill(mean);
        im[padded..].Clear();
        Vectors.Combine(1, centred, -1, im, centred);
        Vectors.Multiply(centred, plan.WindowIm, im);
        Vectors.Multiply(centred, plan.WindowRe, re);

        _fft.Forward(re, im);
        _fft.InverseOfProduct(re, im, plan.ChirpRe, plan.ChirpIm);

        // The cosines' buffer serves for the squares until it is written.
        Vectors.Multiply(re[..block], re, power);
        Vectors.Multiply(im[..block], im, cosines);
        Vectors.Combine(1, power[..block], 1, cosines, power);
        power[(n / 2)..block].Clear();
        plan.Cosines.First(block).CopyTo(cosines);
        return mean;
    }

    /// <summary>DFT_j/√n of the latest samples, for the ordinate at this index, times a phase that depends on j and n alone.</summary>
    public Complex Coefficient(int index) => new(_re[index], _im[index]);
}
