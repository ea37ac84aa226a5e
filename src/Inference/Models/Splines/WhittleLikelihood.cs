using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// log L = −Σ_j w_j (g_j + I_j exp(−g_j)) − (n/2) log 2π − ½ log n − z̄²/2 over j = 1..⌊n/2⌋, where w_j is 1, or ½ at
/// the Nyquist frequency. The last two terms integrate out the segment's mean.
/// </summary>
internal sealed class WhittleLikelihood(WhittleLikelihood.Workspace shared) : ISegmentLikelihood
{
    /// <summary>
    /// Added to the periodogram of the standardised series. It is far below any measurement, and keeps the
    /// likelihood of a perfectly flat stretch finite.
    /// </summary>
    public const double PowerFloor = 1e-24;

    private const double EulerGamma = 0.5772156649015329;

    private AlignedBuffer _power;
    private AlignedBuffer _cosines;
    private int _length;
    private double _constant;

    public double Information => 0.5 * (_length - 1);

    /// <summary>w_j I_j at index j − 1, and zeros up to a whole block.</summary>
    public ReadOnlySpan<double> WeightedPower => _power.First(Padded);

    private int Padded => Lanes.PadToBlock(_length / 2);

    // At an even length, the frequencies below Nyquist's pair off about a quarter.
    private int Mirrored => _length % 2 == 0 && CosineSeries.Halves((_length / 2) - 1) ? (_length / 2) - 1 : 0;

    [MethodImpl(Lanes.Hot)]
    public void Bind(ReadOnlySpan<double> samples)
    {
        var n = samples.Length;
        _length = n;
        _power = _power.AtLeast(Padded);
        _cosines = _cosines.AtLeast(Padded);
        var mean = shared.Periodogram.Compute(samples, _power, _cosines);
        _constant = Level.LogPrior(mean) - (0.5 * (((n - 1) * Math.Log(2 * Math.PI)) + Math.Log(n)));
        foreach (ref var power in _power.First(n / 2))
        {
            power += PowerFloor;
        }

        _power[(n / 2) - 1] *= n % 2 == 0 ? 0.5 : 1;
    }

    /// <summary>The cosine coefficients of the log periodogram, which lies γ below g on average.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Guess(Span<double> coefficients)
    {
        var count = _length / 2;
        var logs = shared.Ratios.First(Padded);
        WeightedPower.CopyTo(logs);
        logs[count..].Fill(1);
        Vectors.Log(logs, logs);
        logs[count - 1] *= _length % 2 == 0 ? 0.5 : 1;
        Moments(logs, coefficients);

        // The missing frequency zero is given its neighbours' value.
        var atZero = 0.25 * (logs[0] + logs[1]);
        for (var k = 0; k < coefficients.Length; k++)
        {
            coefficients[k] = k < count ? (coefficients[k] + atZero) * 4 / _length : 0;
        }

        coefficients[0] = (0.5 * coefficients[0]) + EulerGamma;
    }

    /// <summary>The log likelihood of any log PSD, given Σ w_j g_j and Σ w_j I_j exp(−g_j).</summary>
    public double FromSums(double logPsdSum, double ratioSum) => _constant - logPsdSum - ratioSum;

    [MethodImpl(Lanes.Hot)]
    public double LogLikelihood(ReadOnlySpan<double> coefficients)
    {
        var ratios = shared.Ratios.First(Padded);
        CosineSeries.Evaluate(coefficients, _cosines.First(Padded), ratios, Mirrored);
        double even = 0;
        double odd = 0;
        double aliased = 0;
        for (var k = 0; k < coefficients.Length; k += 2)
        {
            even += coefficients[k];
            odd += k + 1 < coefficients.Length ? coefficients[k + 1] : 0;
        }

        if (Mirrored > 0)
        {
            ratios[Mirrored] = even - odd;
        }

        ratios[(_length / 2)..].Clear();
        Vectors.DivideByExp(WeightedPower, ratios, ratios);

        // Σ_j w_j cos(2πjk/n) is −½, plus n/2 where n divides k.
        for (var k = 0; k < coefficients.Length; k += _length)
        {
            aliased += coefficients[k];
        }

        return FromSums(0.5 * ((_length * aliased) - (even + odd)), Vectors.Sum(ratios));
    }

    [MethodImpl(Lanes.Hot)]
    public double LogLikelihood(ReadOnlySpan<double> coefficients, Span<double> gradient)
    {
        var value = LogLikelihood(coefficients);
        Curvature(gradient);
        foreach (ref var slope in gradient)
        {
            slope += 0.5;
        }

        for (var k = 0; k < gradient.Length; k += _length)
        {
            gradient[k] -= 0.5 * _length;
        }

        return value;
    }

    public void Curvature(Span<double> moments) => Moments(shared.Ratios, moments);

    [MethodImpl(Lanes.Hot)]
    private void Moments(ReadOnlySpan<double> weights, Span<double> moments)
    {
        CosineSeries.Moments(weights, _cosines.First(Padded), moments, shared.Scratch, Mirrored);
        if (Mirrored > 0)
        {
            var nyquist = weights[Mirrored];
            foreach (ref var moment in moments)
            {
                moment += nyquist;
                nyquist = -nyquist;
            }
        }
    }

    /// <summary>The scratch space that the likelihoods of one chain share.</summary>
    internal sealed class Workspace(int longest, int bases, double taper)
    {
        public Periodogram Periodogram { get; } = new(longest, taper);

        public int Longest => longest;

        /// <summary>w_j I_j exp(−g_j) of the latest evaluation.</summary>
        public AlignedBuffer Ratios { get; } = new(Lanes.PadToBlock(longest / 2));

        public AlignedBuffer Scratch { get; } = new(CosineSeries.ScratchLength((2 * bases) + 1));
    }
}
