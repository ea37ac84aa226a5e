using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>The noise that some cycles leave, as an autoregression with the gaps integrated out. Q is its precision.</summary>
internal sealed class Background
{
    private const int HighestOrder = 64;

    private const double FewGapsASample = 0.002;

    private readonly Polynomial _filter;
    private readonly int[] _missing;
    private readonly int _length;
    private readonly bool _hasFewGaps;
    private readonly GapRegression? _gaps;

    // Row m is the filter of order m, over the deviation of its errors. The last serves from there on.
    private readonly double[][] _rows;

    /// <param name="filter">Is shorter than the samples.</param>
    /// <param name="variance">Of the innovations.</param>
    /// <param name="length">Of the samples.</param>
    /// <param name="missing">Those that are missing, rising.</param>
    public Background(Polynomial filter, double variance, int length, int[] missing)
    {
        if (missing.Length > 0)
        {
            _gaps = new GapRegression();
            while (!_gaps.Factorise(filter.Terms, variance, length, missing, 0) && filter.Order > 0)
            {
                variance *= filter.VarianceRatio(filter.Order - 1);
                filter.SetReflections(filter.Reflections, filter.Order - 1);
            }
        }

        (_filter, _missing, _length, Variance) = (filter, missing, length, variance);
        _hasFewGaps = missing.Where((t, i) => i == 0 || missing[i - 1] < t - 1).Count() < FewGapsASample * length;
        _rows = new double[filter.Order + 1][];
        var terms = new double[filter.Order + 1];
        terms[0] = 1;
        for (var m = 0; m <= filter.Order; m++)
        {
            if (m > 0)
            {
                Polynomial.StepUp(terms, m, filter.Reflections[m - 1]);
            }

            _rows[m] = new double[m + 1];
            Blas.AddMultiple(terms.AsSpan(0, m + 1), 1 / Math.Sqrt(variance * filter.VarianceRatio(m)), _rows[m]);
        }
    }

    /// <summary>Of the innovations.</summary>
    public double Variance { get; }

    /// <summary>Of the samples that it was fitted to, by Laplace's method.</summary>
    public double LogEvidence { get; private set; }

    private int Order => _filter.Order;

    /// <param name="residual">With any finite values in its gaps.</param>
    /// <param name="missing">Rising.</param>
    public static Background Of(double[] residual, int[] missing)
    {
        const int RoundsOfFilling = 2;
        var n = residual.Length;
        var observed = n - missing.Length;
        double[] samples = [.. residual];
        Array.ForEach(missing, t => samples[t] = 0);
        Blas.Shift(samples, -Blas.Sum(samples) / observed, samples);
        double[] centred = [.. samples];
        var fit = missing.Length == 0 ? Fit(samples, missing) : (Noise: FirstFit(samples, missing), Occam: 0);
        for (var round = 0; round < RoundsOfFilling && missing.Length > 0; round++)
        {
            fit.Noise.Complete(samples, new RandomStream(round));
            fit = Fit(samples, missing);
        }

        // The level and the innovations' variance are integrated out.
        var (noise, whitened) = (fit.Noise, fit.Noise.Whiten(centred));
        var logDeterminant =
            (n * Math.Log(noise.Variance)) + noise._filter.LogDeterminant + (noise._gaps?.LogDeterminant ?? 0);
        noise.LogEvidence =
            (-0.5 * (logDeterminant + (observed * Math.Log((Blas.Dot(whitened, whitened) / observed) + 1e-300))))
            - fit.Occam;
        return noise;
    }

    /// <summary>Moves the missing samples to their conditional means, or with a random stream to a draw about those.</summary>
    public void Complete(double[] samples, RandomStream? random = null)
    {
        _gaps?.Regress(samples, mean: 0);
        _gaps?.Complete(samples, meanShift: 0, random);
    }

    /// <summary>Errors whose sum of squares is x′Qx.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Whiten(double[] samples)
    {
        if (_gaps is not null)
        {
            samples = [.. samples];
            Complete(samples);
        }

        var whitened = new double[_length];
        for (var lag = 0; lag <= Order; lag++)
        {
            Blas.AddMultiple(samples.AsSpan(Order - lag, _length - Order), _rows[Order][lag], whitened.AsSpan(Order));
            for (var t = lag; t < Order; t++)
            {
                whitened[t] += _rows[t][lag] * samples[t - lag];
            }
        }

        return whitened;
    }

    /// <summary>Qx, from what <see cref="Whiten"/> made of x.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Weigh(double[] whitened)
    {
        var weighed = new double[_length];
        for (var lag = 0; lag <= Order; lag++)
        {
            Blas.AddMultiple(whitened.AsSpan(Order), _rows[Order][lag], weighed.AsSpan(Order - lag));
            for (var t = lag; t < Order; t++)
            {
                weighed[t - lag] += _rows[t][lag] * whitened[t];
            }
        }

        return weighed;
    }

    /// <summary>c′Qc + s′Qs for the cosine and the sine of a frequency. That is about the number of samples over the density there.</summary>
    public double Information(double frequency)
    {
        if (_hasFewGaps)
        {
            return RoughInformation(frequency);
        }

        double Of(Sinusoid wave)
        {
            var samples = new double[_length];
            wave.AddTo(samples, 1);
            var whitened = Whiten(samples);
            return Blas.Dot(whitened, whitened);
        }

        return Of(new Sinusoid(frequency, 1, 0)) + Of(new Sinusoid(frequency, 0, 1));
    }

    /// <summary>The same by the lattice, as if gaps only made the series shorter.</summary>
    [MethodImpl(Lanes.Hot)]
    public double RoughInformation(double frequency)
    {
        var delay = Complex.FromPolarCoordinates(1, -2 * Math.PI * frequency);
        Complex forward = 1,
            backward = 1;
        double total = 0;
        for (var m = 0; m <= Order; m++)
        {
            if (m > 0)
            {
                var (reflection, delayed) = (_filter.Reflections[m - 1], delay * backward);
                (forward, backward) = (forward + (reflection * delayed), delayed + (reflection * forward));
            }

            var power = (forward.Real * forward.Real) + (forward.Imaginary * forward.Imaginary);
            total += (m == Order ? _length - m : 1) * power * _rows[m][0] * _rows[m][0];
        }

        return total * (_length - _missing.Length) / _length;
    }

    // Burg's method, at the likeliest order. As in ARMA's prior, a reflection has the deviation 2/lag, or now and then any value.
    private static (Background Noise, double Occam) Fit(double[] samples, int[] missing)
    {
        const double LeastVariance = 1e-40;
        var observed = samples.Length - missing.Length;
        var filter = new Polynomial(Math.Min(HighestOrder, observed / 4));
        var burg = new Burg(samples.Length);
        burg.Start(samples, level: 0);
        (int Order, double Net, double Occam) best = (0, 0, 0);
        var (gains, occam) = (0.0, 0.0);

        // So many lags in a row may fail to pay. A long series would show a useful one sooner, and each costs more.
        var patience = samples.Length > 20_000 ? 12 : 30;
        while (
            filter.Order < Math.Min(filter.Capacity, best.Order + patience)
            && burg.Next(LeastVariance) is var reflection
            && Polynomial.IsReflection(reflection)
        )
        {
            filter.Raise(reflection);
            var lag = filter.Order;
            var gain = -0.5 * observed * Math.Log((1 - reflection) * (1 + reflection));
            var (spread, ofWide) = (4.0 * observed / (lag * lag), lag <= 3 ? 1 : 0.5 / lag);
            gains += gain;
            occam -= LogSpace.Sum(
                Math.Log(ofWide * 0.5 * Math.Sqrt(2 * Math.PI / observed)),
                Math.Log(1 - ofWide) - (0.5 * Math.Log(1 + spread)) - (gain / (1 + spread))
            );
            var cost = occam + (2 * Math.Log(lag + 1));
            best = gains - cost > best.Net ? (lag, gains - cost, cost) : best;
        }

        filter.SetReflections(filter.Reflections, best.Order);
        var variance = (Blas.Dot(samples, samples) / samples.Length / filter.VarianceRatio(0)) + LeastVariance;
        return (new Background(filter, variance, samples.Length, missing), best.Occam);
    }

    // From the runs between the gaps alone.
    private static Background FirstFit(double[] samples, int[] missing)
    {
        const int HighestFirstOrder = 8;
        double[] blanked = [.. samples];
        Array.ForEach(missing, t => blanked[t] = double.NaN);
        var (reflections, variance) = WeightedBurg.Fit(blanked, null, Math.Min(HighestFirstOrder, samples.Length / 4))
            ?? ([], blanked.Where(double.IsFinite).Average(sample => sample * sample));
        var filter = new Polynomial(reflections.Length);
        filter.SetReflections(reflections, reflections.Length);
        return new Background(filter, variance + 1e-40, samples.Length, missing);
    }
}
