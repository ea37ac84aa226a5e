using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>
/// The marginal likelihood of any part of some samples as a stationary Gaussian autoregression, averaged over orders, at a cost that
/// does not grow with its length. Its prior is about that of the chains: flat, with order m in proportion to 1/(1 + m)².
/// </summary>
/// <remarks>
/// Least squares gives the predictor of each order j, with errors e and variance v_j. A part starts afresh, as the chains' segments
/// do, so under order m each of its first m samples is predicted from just those before it:
/// <code>
///   log L = −½ Σ_{j&lt;m} (log v_j + e_j²/v_j) − ½ (n − m)(log v_m + 1)
/// </code>
/// Laplace's method then integrates out each partial correlation k with a variance of (1 − k²)/n, and log σ² with 2/n.
/// </remarks>
internal sealed class AutoregressionEvidence
{
    public const int HighestOrder = 16;

    /// <summary>The flat density of log σ²: about that of the chains' N(0, 100).</summary>
    private const double LogVarianceDensity = 0.04;

    // A part may have this many more lags than the whole.
    private const int ExtraLags = 4;
    private const int SamplesALag = 5;

    // The running sums are kept at every so many samples, and completed from there.
    private const int Stride = 16;
    private const int Width = HighestOrder + 2;

    private readonly double[] _samples;
    private readonly bool _hasLevel;
    private readonly double[] _sums;
    private readonly double[] _products = new double[Width * Width];
    private readonly double[] _heads = new double[Width * Width];
    private readonly double[] _reflections = new double[HighestOrder];

    private readonly double[] _logLikelihoods = new double[HighestOrder + 1];
    private readonly double[] _orders;

    /// <param name="samples">Of about unit size.</param>
    /// <param name="hasLevel">Whether each part has a standard normal level of its own. Otherwise their mean is 0.</param>
    public AutoregressionEvidence(double[] samples, bool hasLevel = false)
    {
        _samples = samples;
        _hasLevel = hasLevel;
        Order = HighestOrder;
        _sums = new double[((samples.Length / Stride) + 1) * Width];
        for (var block = 1; block <= samples.Length / Stride; block++)
        {
            var sums = _sums.AsSpan(block * Width, Width);
            _sums.AsSpan((block - 1) * Width, Width).CopyTo(sums);
            AddProducts((block - 1) * Stride, block * Stride, 1, sums);
        }

        var fitted = Fit(0, samples.Length);
        UsualOrder = Enumerable
            .Range(0, fitted + 1)
            .MaxBy(m => _logLikelihoods[m] - (0.5 * m * Math.Log(samples.Length)));
        Order = Math.Min(UsualOrder + ExtraLags, fitted);
        _orders = LogSpace.Normalise(Enumerable.Range(0, Order + 1).Select(m => -2 * Math.Log(1 + m)));
    }

    /// <summary>That of all the samples, by Schwarz's criterion.</summary>
    public int UsualOrder { get; }

    /// <summary>The most lags of any part.</summary>
    public int Order { get; }

    /// <summary>Up to a term in proportion to the length.</summary>
    [MethodImpl(Lanes.Hot)]
    public double LogEvidence(int start, int end)
    {
        var order = Fit(start, end);
        double n = end - start;
        Span<double> terms = stackalloc double[order + 1];
        var widths = LogVarianceDensity * LogVarianceDensity * 4 * Math.PI / n;
        for (var m = 0; m <= order; m++)
        {
            // Each partial correlation has a density of ½. Within 1/n of ±1 the samples cannot place it.
            widths *= m == 0 ? 1 : 0.5 * Math.PI * (1 - (_reflections[m - 1] * _reflections[m - 1]) + (1 / n)) / n;
            terms[m] = _logLikelihoods[m] + _orders[m] + (0.5 * Math.Log(widths));
        }

        return LogSpace.Sum(terms);
    }

    /// <summary>The log Bayes factor of a cut.</summary>
    public double Gain(int start, int cut, int end) =>
        LogEvidence(start, cut) + LogEvidence(cut, end) - LogEvidence(start, end);

    // Writes the partial correlations, and each order's log likelihood. Returns the highest order.
    [MethodImpl(Lanes.Hot)]
    private int Fit(int start, int end)
    {
        double n = end - start;
        var order = Math.Min(Order, (end - start) / SamplesALag);
        var level = WriteProducts(start, end, order);
        var floor = n * ExactLikelihood.NoiseFloor;

        // The first samples are no rows of the regression, but go through the same eliminations. Row j has its j lags and itself.
        var (size, products, heads) = (order + 1, _products, _heads);
        for (var j = 0; j < order; j++)
        {
            heads[(j * size) + order] = _samples[start + j] - level;
            for (var lag = 1; lag <= j; lag++)
            {
                heads[(j * size) + lag - 1] = _samples[start + j - lag] - level;
            }
        }

        double ofStart = 0;
        double atZero = 1;
        for (var m = 0; m <= order; m++)
        {
            var squares = Math.Max(products[(size * size) - 1], 0) + floor;
            for (var j = m; j < order; j++)
            {
                squares += heads[(j * size) + order] * heads[(j * size) + order];
            }

            var variance = squares / (n - m);
            var logVariance = Math.Log(variance);
            _logLikelihoods[m] = ofStart - (0.5 * (n - m) * (logVariance + 1));
            if (_hasLevel)
            {
                var ofMean = variance / Math.Max(n * atZero * atZero, 1 / n);
                _logLikelihoods[m] -= 0.5 * (Math.Log(1 + (1 / ofMean)) + (level * level / (1 + ofMean)));
            }

            if (m == order)
            {
                break;
            }

            ofStart -= 0.5 * (logVariance + (heads[(m * size) + order] * heads[(m * size) + order] / variance));
            var row = products.AsSpan(m * size, size);
            var inverse = 1 / (Math.Max(row[m], 0) + floor);
            _reflections[m] = Math.Clamp(
                row[order] * Math.Sqrt(inverse / (Math.Max(products[(size * size) - 1], 0) + floor)),
                -1,
                1
            );
            atZero *= 1 - _reflections[m];
            for (var i = m + 1; i < size; i++)
            {
                var factor = row[i] * inverse;
                for (var j = i; j < size; j++)
                {
                    products[(i * size) + j] -= factor * row[j];
                }
            }

            for (var j = m + 1; j < order; j++)
            {
                var factor = heads[(j * size) + m] * inverse;
                heads[(j * size) + order] -= factor * row[order];
                for (var i = m + 1; i < j; i++)
                {
                    heads[(j * size) + i] -= factor * row[i];
                }
            }
        }

        return order;
    }

    // Writes the upper triangle of the products of the lags in turn and the sample, about the level that it returns.
    [MethodImpl(Lanes.Hot)]
    private double WriteProducts(int start, int end, int order)
    {
        Span<double> sums = stackalloc double[Width];
        var first = start + order;
        _sums.AsSpan(end / Stride * Width, Width).CopyTo(sums);
        Blas.AddMultiple(_sums.AsSpan(first / Stride * Width, Width), -1, sums);
        AddProducts(end / Stride * Stride, end, 1, sums);
        AddProducts(first / Stride * Stride, first, -1, sums);
        var (x, size) = (_samples, order + 1);
        var level = _hasLevel ? sums[^1] / (end - first) : 0;
        double moved = 0;
        for (var apart = 0; apart <= order; apart++)
        {
            // Moving both lags back by one sample brings in a term at the start, and drops one at the end.
            moved += apart == 0 ? 0 : x[first - apart] - x[end - apart];
            var product = sums[apart] - (level * (sums[^1] + moved));
            _products[((apart == 0 ? order : apart - 1) * size) + order] = product;
            for (var lag = 1; lag + apart <= order; lag++)
            {
                product += (x[first - lag] - level) * (x[first - lag - apart] - level);
                product -= (x[end - lag] - level) * (x[end - lag - apart] - level);
                _products[((lag - 1) * size) + lag + apart - 1] = product;
            }
        }

        return level;
    }

    // Each sample's products with those before it, and last the sample itself.
    [MethodImpl(Lanes.Hot)]
    private void AddProducts(int from, int to, double sign, Span<double> sums)
    {
        for (var t = from; t < to; t++)
        {
            var value = sign * _samples[t];
            for (var lag = Math.Min(Order, t); lag >= 0; lag--)
            {
                sums[lag] += value * _samples[t - lag];
            }

            sums[^1] += value;
        }
    }
}
