using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// What the periodogram needs for one length n. Bluestein's identity 2jt = j² + t² − (j − t)² turns a DFT of any
/// length into a convolution with the chirp exp(iπt²/n).
/// </summary>
internal sealed class FourierPlan(int capacity)
{
    public int Length { get; private set; }

    /// <summary>exp(−iπt²/n) times the taper, for t &lt; n; zero in the padding.</summary>
    public AlignedBuffer WindowRe { get; } = new(capacity);

    public AlignedBuffer WindowIm { get; } = new(capacity);

    /// <summary>The transform of the chirp, placed so that frequency j comes out at index j − 1.</summary>
    public AlignedBuffer ChirpRe { get; } = new(ConvolutionLength(capacity));

    public AlignedBuffer ChirpIm { get; } = new(ConvolutionLength(capacity));

    /// <summary>cos(2πj/n) at index j − 1, continued to a whole block.</summary>
    public AlignedBuffer Cosines { get; } = new(Lanes.PadToBlock(capacity / 2));

    /// <summary>Only half the frequencies are wanted, so 1.5 n points avoid wrapping around.</summary>
    public static int ConvolutionLength(int length) => PowerOfTwoFft.LengthFor(length + (length / 2));

    [MethodImpl(Lanes.Hot)]
    public void Prepare(int n, double taper, PowerOfTwoFft fft)
    {
        Length = n;
        var size = ConvolutionLength(n);
        Span<double> chirpRe = ChirpRe.First(size),
            chirpIm = ChirpIm.First(size);
        Span<double> re = WindowRe.First(Lanes.Pad(n)),
            im = WindowIm.First(Lanes.Pad(n));

        var grid = Cosines.First(Lanes.PadToBlock(n / 2));
        var spacing = 2 * Math.PI / n;
        for (var j = 0; j < grid.Length; j++)
        {
            grid[j] = (j + 1) * spacing;
        }

        Vectors.SinCos(grid, chirpIm, grid);

        // t² is reduced modulo 2n in integers, so long series lose no precision in the angle.
        for (int t = 0, square = 0; t < n; t++)
        {
            re[t] = -0.5 * spacing * square;
            square += (2 * t) + 1;
            square -= square >= 2 * n ? 2 * n : 0;
        }

        re[n..].Clear();
        Vectors.SinCos(re, im, re);
        re[n..].Clear();

        chirpRe.Clear();
        chirpIm.Clear();
        for (var lag = 1; lag <= n / 2; lag++)
        {
            (chirpRe[lag - 1], chirpIm[lag - 1]) = (re[lag], -im[lag]);
        }

        for (var lag = 0; lag < n - 1; lag++)
        {
            (chirpRe[size - 1 - lag], chirpIm[size - 1 - lag]) = (re[lag], -im[lag]);
        }

        fft.Forward(chirpRe, chirpIm);
        ApplyTaper(re, im, n, (int)(n * taper), 1.0 / size);
    }

    // The split cosine bell. Its scale also carries the 1/√n of the periodogram and the 1/size of the inverse FFT.
    [MethodImpl(Lanes.Hot)]
    private static void ApplyTaper(Span<double> re, Span<double> im, int n, int ramp, double scale)
    {
        double sumOfSquares = n - (2 * ramp);
        for (var i = 0; i < ramp; i++)
        {
            var h = 0.5 * (1 - Math.Cos(Math.PI * ((2 * i) + 1) / (2 * ramp)));
            sumOfSquares += 2 * h * h;
            re[i] *= h;
            im[i] *= h;
            re[n - 1 - i] *= h;
            im[n - 1 - i] *= h;
        }

        scale /= Math.Sqrt(sumOfSquares);
        Vectors.Combine(scale, re, 0, re, re);
        Vectors.Combine(scale, im, 0, im, im);
    }
}
