using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// The gradient and curvature of the exact likelihood, as cosine moments of ρ(ν): the periodogram that the segment
/// would be expected to have if its unseen past and future were filled in, over the spectrum f. With w = Σ⁻¹(z − μ̂),
/// v = Σ⁻¹1 and S the transform of the diagonal sums of Σ⁻¹,
/// n·ρ = n + f·(|W|² + |V|²/(1 + 1′v) − S). They steer proposals only, so a little aliasing is harmless.
/// </summary>
internal sealed class ExactScore
{
    private readonly int _span;
    private readonly int _order;
    private readonly PowerOfTwoFft _fft;
    private readonly AlignedBuffer _samples;
    private readonly AlignedBuffer _filtered;
    private readonly AlignedBuffer _mirrored;
    private readonly AlignedBuffer _spill;
    private readonly AlignedBuffer _re;
    private readonly AlignedBuffer _im;
    private readonly AlignedBuffer _ratio;
    private readonly AlignedBuffer _zeros;

    public ExactScore(int length, int span, int longestFilter, int bases)
    {
        _span = span;
        _order = bases + 1;
        var size = SizeFor(length, longestFilter);
        _fft = PowerOfTwoFft.UpTo(size);
        _samples = new AlignedBuffer(length + (2 * span) + (2 * Lanes.Block));
        _filtered = new AlignedBuffer(length + span + (2 * Lanes.Block));
        _mirrored = new AlignedBuffer(span);
        _spill = new AlignedBuffer((2 * span) + (2 * Lanes.Block));
        _re = new AlignedBuffer(size);
        _im = new AlignedBuffer(size);
        _ratio = new AlignedBuffer(size);
        _zeros = new AlignedBuffer(size);
    }

    /// <summary>(n/2) times the mean of ρ(ν) cos(2πkν), for k = 0..2M.</summary>
    public ReadOnlySpan<double> Moments => _ratio.First((2 * _order) - 1);

    [MethodImpl(Lanes.Hot)]
    public void Compute(
        ReadOnlySpan<double> coefficients,
        WhiteningFilter filter,
        ReadOnlySpan<double> centred,
        Level level
    )
    {
        int n = centred.Length;
        int length = filter.Length;
        int size = SizeFor(n, filter.Memory);
        Span<double> re = _re.First(size);
        Span<double> im = _im.First(size);
        Span<double> ratio = _ratio.First(size);
        var terms = filter.Terms[..length];
        var precision = 1 / filter.Variance;

        // Only the even part of ρ reaches the moments, so two real sequences can share a transform.
        Unwhiten(filter, centred, level.Offset, re);
        re[n..].Clear();
        im.Clear();
        double rest = 0;
        double total = Vectors.Sum(filter.Terms[..Lanes.Pad(length)]);
        im[..n].Fill(total);
        for (var j = length - 1; j > 0; j--)
        {
            rest += terms[j];
            im[j - 1] -= rest;
            im[n - j] -= rest;
        }

        Vectors.Combine(total / Math.Sqrt(level.Precision), im, 0, im, im);
        ratio.Clear();
        AddPower(precision * precision, re, im, ratio);

        // S is 2 Re(Ā B)/σ² with b_j = (n/2 − j) a_j, and that is a difference of two powers.
        foreach (var sign in (ReadOnlySpan<int>)[1, -1])
        {
            re.Clear();
            im.Clear();
            for (var j = 0; j < length; j++)
            {
                re[j] = terms[j] * (1 + (sign * (1 - (2.0 * j / n))));
            }

            AddPower(-0.25 * sign * n * precision, re, im, ratio);
        }

        re.Clear();
        im.Clear();
        coefficients.CopyTo(re);
        _fft.Forward(re, im);
        Vectors.Exp(re, re);
        Vectors.Multiply(ratio, re, ratio);
        im.Fill(n * ExactLikelihood.NoiseFloor);
        Vectors.Divide(im, re, im);
        Vectors.Combine(1, ratio, 1, im, ratio);

        re.Fill(0.5 / size);
        im.Clear();
        _fft.InverseOfProduct(ratio, im, re, _zeros);
        ratio[0] += 0.5 * n;
    }

    private int SizeFor(int n, int length) => PowerOfTwoFft.LengthFor(n + Math.Max(length, _order) + (3 * _order));

    [MethodImpl(Lanes.Hot)]
    private void AddPower(double factor, Span<double> re, Span<double> im, Span<double> total)
    {
        _fft.Forward(re, im);
        Vectors.Multiply(re, re, re);
        Vectors.Multiply(im, im, im);
        Vectors.Combine(1, re, 1, im, re);
        Vectors.Combine(1, total, factor, re, total);
    }

    // σ²Σ⁻¹y = A′Ay − B′By, where A filters forwards and B holds what spills before the start when filtering backwards.
    [MethodImpl(Lanes.Hot)]
    private void Unwhiten(WhiteningFilter filter, ReadOnlySpan<double> centred, double offset, Span<double> result)
    {
        int n = centred.Length;
        int length = filter.Length;
        Span<double> padded = _samples.First(n + (2 * length) + (2 * Lanes.Block));
        Span<double> mirrored = _mirrored.First(length);
        var samples = padded.Slice(length - 1, n);
        padded.Clear();
        for (var t = 0; t < n; t++)
        {
            samples[t] = centred[t] - offset;
        }

        filter.Terms[..length].CopyTo(mirrored);
        mirrored.Reverse();
        Correlation.Of(mirrored, padded, n, _filtered);
        _filtered.Slice(n, length + Lanes.Block).Clear();
        Correlation.Of(filter.Terms[..length], _filtered, n, result);

        var terms = _spill.First((2 * length) + (2 * Lanes.Block));
        terms.Clear();
        filter.Terms[1..length].CopyTo(terms);
        Correlation.Of(samples[..length], terms, length, _mirrored.First(_span));
        Correlation.Of(_mirrored.First(length), terms, length, _filtered);
        for (var t = 0; t < length; t++)
        {
            result[t] -= _filtered[t];
        }
    }
}
