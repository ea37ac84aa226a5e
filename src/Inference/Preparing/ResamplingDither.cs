using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Preparing;

/// <summary>
/// In a very clean series the errors of resampling are all that is left beside the signal. They follow the sampling, so
/// the model would find a change wherever that does. Even noise that is well above them hides them, and claims no
/// more precision than the resampling has.
/// </summary>
internal static class ResamplingDither
{
    // At this many times their deviation, the errors add 4% to the noise's power.
    private const double Margin = 5;

    private const int ShortestSeries = 80;
    private const int HighestOrder = 16;
    private const int Stretches = 8;
    private const double Taper = 0.5;
    private const long Seed = 1;

    /// <summary>The deviation of the noise to add; null if the series has enough of its own.</summary>
    public static double? Deviation(Resampled series)
    {
        var present = Array.FindAll(series.Values, double.IsFinite);
        var scale = present.Length < ShortestSeries ? 0 : present.Max(Math.Abs);
        if (scale == 0 || series.SquaredErrors.Max() == 0)
        {
            return null;
        }

        var filled = Transforms.Detrend(GapFilling.Fill(Array.ConvertAll(series.Values, value => value / scale)));
        var needed = Margin * Margin * ErrorVariance(filled, series);
        var own = LeastNoise(filled);
        return needed > own ? scale * Math.Sqrt(needed - own) : null;
    }

    /// <summary>The same for every seed. No value is moved across zero, where a transform would refuse it.</summary>
    public static double[] Add(double[] values, double deviation)
    {
        var random = new RandomStream(Seed);
        var isPositive = !values.Any(value => value < 0);
        var noisy = Array.ConvertAll(values, value => value + (deviation * random.Normal()));
        return isPositive ? Array.ConvertAll(noisy, Math.Abs) : noisy;
    }

    // The power at each trusted frequency, times the share of it that comes out as error.
    private static double ErrorVariance(double[] filled, Resampled series)
    {
        var n = filled.Length;
        var power = Periodogram.Of(filled, Taper);
        double total = 0;
        for (var j = 1; j <= Math.Min(power.Length, series.TrustedUpTo * n); j++)
        {
            var above = (int)Math.Ceiling(2.0 * j / n * series.SquaredErrors.Length) - 1;
            total += 2 * power[j - 1] / n * series.SquaredErrors[Math.Min(above, series.SquaredErrors.Length - 1)];
        }

        return total;
    }

    // The variance that an autoregression leaves in the quietest stretch.
    private static double LeastNoise(double[] filled)
    {
        var errors = new LinearPredictor([.. Burg.Filter(filled, HighestOrder).Reverse()], 0).Errors(filled);
        var length = errors.Length / Stretches;
        return errors.Chunk(length).Take(Stretches).Min(stretch => Blas.Dot(stretch, stretch) / length);
    }
}
