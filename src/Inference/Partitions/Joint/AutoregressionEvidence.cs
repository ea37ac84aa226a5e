using System.Runtime.CompilerServices;
using MathNet.Numerics;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>
/// The marginal likelihood of any segment as a Gaussian autoregression with a constant, given the samples before it, and
/// averaged over orders. Most of the prior is flat, which lets in any change. The rest is near the fit to the whole channel,
/// which lets small changes add up over channels, where under a flat prior each would lose to its own parameters.
/// </summary>
/// <remarks>
/// With n rows, k regressors X and a residual sum of squares R, integrating out the coefficients and log σ² leaves
/// <code>
///   Z = Γ((n − k)/2) (πR)^(−(n − k)/2) |X′X|^(−½)
/// </code>
/// The flat part multiplies that by its densities. The near part is conjugate: it adds rows that are like the whole channel's,
/// and divides by their own Z.
/// </remarks>
internal sealed class AutoregressionEvidence
{
    /// <summary>The flat density of each coefficient: that of a uniform reflection, and about that of a standard normal level.</summary>
    private const double CoefficientDensity = 0.5;

    /// <summary>The flat density of log σ²: about that of the chains' N(0, 100).</summary>
    private const double LogVarianceDensity = 0.04;

    /// <summary>The near prior is worth this many samples: a coefficient's deviation is about 0.2, and that of log σ² about 0.3.</summary>
    private const int RowsOfNearPrior = 24;

    /// <summary>With much more, channels that stay as they were would often be taken to change a little.</summary>
    private const double ShareOfNearPrior = 0.2;

    private const int SamplesALag = 6;

    private const double NoiseFloor = ExactLikelihood.NoiseFloor;

    private readonly RunningProducts _products;
    private readonly int _order;
    private readonly int _size;
    private readonly double[] _matrix;
    private readonly double[] _withPrior;
    private readonly double[] _prior;
    private readonly double[] _logOfPrior;
    private readonly int _usualOrder;

    /// <param name="series">Standardised.</param>
    /// <param name="order">The highest. So many samples at the start of the series only predict others.</param>
    public AutoregressionEvidence(double[] series, int order)
    {
        _products = new RunningProducts(series, order);
        _order = order;
        _size = order + 2;
        _matrix = new double[_size * _size];
        _withPrior = new double[_size * _size];
        _prior = new double[_size * _size];
        _logOfPrior = new double[order + 1];

        var rows = series.Length - order;
        _products.Write(order, series.Length, _matrix);
        Unpadded.AddMultiple(_matrix, (double)RowsOfNearPrior / rows, _prior);
        var ofWhole = new double[OrdersFor(rows)];
        WriteFlatTerms(rows, ofWhole);
        _usualOrder = Array.IndexOf(ofWhole, ofWhole.Max());
        _prior.CopyTo(_withPrior, 0);
        Integrate(_withPrior, RowsOfNearPrior, _logOfPrior);
    }

    [MethodImpl(Lanes.Hot)]
    public double LogEvidence(Extent segment)
    {
        var start = Math.Max(segment.Start, _order);
        var rows = segment.End - start;
        _products.Write(start, segment.End, _matrix);
        _matrix.CopyTo(_withPrior, 0);
        Unpadded.AddMultiple(_prior, 1, _withPrior);

        Span<double> flat = stackalloc double[OrdersFor(rows)];
        WriteFlatTerms(rows, flat);
        Span<double> near = stackalloc double[_order + 1];
        Integrate(_withPrior, rows + RowsOfNearPrior, near);
        Unpadded.AddMultiple(_logOfPrior, -1, near);
        WeighOrders(near, _usualOrder);
        return LogSpace.Sum(
            Math.Log(1 - ShareOfNearPrior) + LogSpace.Sum(flat),
            Math.Log(ShareOfNearPrior) + LogSpace.Sum(near)
        );
    }

    // An order's prior falls as the square of its distance from the likeliest.
    private static void WeighOrders(Span<double> terms, int likeliest)
    {
        double total = 0;
        for (var order = 0; order < terms.Length; order++)
        {
            var distance = 1.0 + Math.Abs(order - likeliest);
            total += 1 / (distance * distance);
            terms[order] -= 2 * Math.Log(distance);
        }

        Unpadded.Shift(terms, -Math.Log(total), terms);
    }

    private int OrdersFor(int rows) => 1 + Math.Min(_order, rows / SamplesALag);

    private void WriteFlatTerms(int rows, Span<double> terms)
    {
        Integrate(_matrix, rows, terms, CoefficientDensity);
        Unpadded.Shift(terms, Math.Log(LogVarianceDensity), terms);
        WeighOrders(terms, likeliest: 0);
    }

    // Writes log Z for each order in turn, times the coefficients' density if they have one. After each elimination, the
    // matrix's last entry is the residual sum of squares of one more order.
    [MethodImpl(Lanes.Hot)]
    private void Integrate(double[] matrix, int rows, Span<double> terms, double? density = null)
    {
        double ofRegressors = 0;
        for (var order = 0; order < terms.Length; order++)
        {
            var row = matrix.AsSpan(order * _size, _size);
            var pivot = Math.Max(row[order], 0) + (rows * NoiseFloor);
            for (var i = order + 1; i < _size; i++)
            {
                Unpadded.AddMultiple(row[i..], -row[i] / pivot, matrix.AsSpan((i * _size) + i));
            }

            // A regressor that the samples say nothing of leaves its flat prior whole, and gains nothing.
            var squares = Math.Max(matrix[^1], 0) + (rows * NoiseFloor);
            var scaled = density is { } flat ? Math.Max(pivot / (flat * flat), 2 * Math.PI * squares / rows) : pivot;
            ofRegressors -= 0.5 * Math.Log(scaled);
            var shape = 0.5 * (rows - order - 1);
            terms[order] = ofRegressors + SpecialFunctions.GammaLn(shape) - (shape * Math.Log(Math.PI * squares));
        }
    }
}
