using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>
/// Describes each block of a window by bounded features, so that no one sample can count for much. Most are the shares
/// of time for which a short random filter's output is above one of its quantiles. They follow the spectrum of Gaussian
/// noise, and the shape of a waveform too. The idea is that of Dempster, Schmidt and Webb's MiniRocket.
/// </summary>
/// <param name="window">The samples.</param>
/// <param name="grid">Their blocks. A feature is its mean in each.</param>
internal sealed class WindowFeatures(double[] window, BlockGrid grid)
{
    private const int FiltersAStride = 24;
    private const int Taps = 7;
    private const int MostStrides = 6;
    private const int StridesOfErrors = 2;
    private const int ValuesForQuantiles = 400;
    private const int OrderForScores = 8;
    private const int LagsOfScores = 12;
    private const int SamplesALag = 12;
    private const long Seed = 1;

    // Equal outputs may differ by rounding, and must fall on one side of a threshold.
    private const double Rounding = 1e-12;

    private static readonly double[] s_quantiles = [0.2, 0.5, 0.8];
    private static readonly double[][][] s_filters = [.. Enumerable.Range(0, MostStrides).Select(RandomFilters)];

    /// <summary>Each sample's error under an autoregression of up to this order, fitted at so many places.</summary>
    public static double[] PredictionErrors(double[] window, int highestOrder, int places)
    {
        var order = Math.Min(highestOrder, window.Length / SamplesALag);
        var rows = Array.ConvertAll(StratifiedSample.Places(window.Length - order, places), row => order + row);
        return LinearPredictor.Fit(window, rows, order).Errors(window);
    }

    /// <summary>Of the samples themselves, at every scale up to two blocks.</summary>
    public List<double[]> OfWaveform() => Exceedances(window, Strides());

    /// <summary>Whitening shows the weak parts of a spectrum, and takes the memory out of a sharp mode's swelling and fading.</summary>
    public List<double[]> OfErrors(double[] errors) => Exceedances(errors, Strides().Take(StridesOfErrors));

    /// <summary>The level, size and lagged products of squashed errors: the score of an autoregression with heavy-tailed noise.</summary>
    public List<double[]> Scores()
    {
        var squashed = ErrorDependence.Squash(PredictionErrors(window, OrderForScores, grid.Places.Length), scales: 1);
        var now = Gather(squashed, grid.Places, 0);
        List<double[]> scores = [now, Array.ConvertAll(now, Math.Abs)];
        for (var lag = 1; lag <= Math.Min(LagsOfScores, window.Length / SamplesALag); lag++)
        {
            var products = new double[now.Length];
            for (var i = grid.CountBefore(lag); i < products.Length; i++)
            {
                products[i] = now[i] * squashed[grid.Places[i] - lag];
            }

            scores.Add(products);
        }

        return scores.ConvertAll(grid.Means);
    }

    // Each sums to zero, so that it ignores the level.
    private static double[][] RandomFilters(int stream)
    {
        var random = new RandomStream(Seed, stream);
        var filters = new double[FiltersAStride][];
        for (var i = 0; i < filters.Length; i++)
        {
            filters[i] = new double[Taps];
            random.FillNormal(filters[i]);
            Blas.Centre(filters[i], filters[i]);
        }

        return filters;
    }

    // The steps between a filter's taps: powers of two, or of a larger number, until it spans two blocks.
    private int[] Strides()
    {
        var longest = Math.Max(1, 2.0 * grid.Length / grid.Blocks / (Taps - 1));
        var growth = Math.Max(2, Math.Pow(longest, 1.0 / (MostStrides - 1)));
        var strides = Enumerable.Range(0, MostStrides).Select(i => (int)Math.Round(Math.Pow(growth, i)));
        return [.. strides.Where(stride => stride <= longest + 0.5)];
    }

    private List<double[]> Exceedances(double[] samples, IEnumerable<int> strides)
    {
        var features = new List<double[]>();
        var scratch = new double[grid.Places.Length];
        void Add(double[] outputs, int firstPlace)
        {
            var some = EvenlySpaced(outputs);
            foreach (var quantile in s_quantiles)
            {
                var threshold = Quantiles.Of(some, quantile) + Rounding;
                features.Add(grid.SharesAbove(outputs, firstPlace, threshold, scratch));
            }
        }

        Add(Gather(samples, grid.Places, 0), 0);
        foreach (var (stride, filters) in strides.Zip(s_filters))
        {
            var reach = stride * (Taps / 2);
            var first = grid.CountBefore(reach);
            var places = grid.Places[first..grid.CountBefore(samples.Length - reach)];
            double[][] taps = [.. Enumerable.Range(0, Taps).Select(k => Gather(samples, places, (k * stride) - reach))];
            var outputs = new double[places.Length];
            foreach (var filter in filters)
            {
                Array.Clear(outputs);
                for (var k = 0; k < Taps; k++)
                {
                    Blas.AddMultiple(taps[k], filter[k], outputs);
                }

                Add(outputs, first);
            }
        }

        return features;
    }

    private static double[] EvenlySpaced(double[] values)
    {
        var step = (values.Length / ValuesForQuantiles) | 1;
        var some = new double[values.Length / step];
        for (var i = 0; i < some.Length; i++)
        {
            some[i] = values[i * step];
        }

        return some;
    }

    [MethodImpl(Lanes.Hot)]
    private static double[] Gather(double[] samples, int[] places, int offset)
    {
        var values = new double[places.Length];
        for (var i = 0; i < places.Length; i++)
        {
            values[i] = samples[places[i] + offset];
        }

        return values;
    }
}
