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
/// With even odds it also regresses on two slow averages of the past, or the wander of 1/f noise would pass for steps in the level.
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

    // The two slow averages forget over so many samples.
    private const double ShortMemory = 48;
    private const double LongMemory = 384;
    private const int SlowColumns = 2;

    private const int TermsAnOrder = 2;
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
        _products = new RunningProducts(series, order, ShortMemory, LongMemory);
        _order = order;
        _size = _products.Size;
        _matrix = new double[_size * _size];
        _withPrior = new double[_size * _size];
        _prior = new double[_size * _size];
        _logOfPrior = new double[TermsAnOrder * (order + 1)];

        var rows = series.Length - order;
        _products.Write(order, series.Length, _matrix);
        Blas.AddMultiple(_matrix, (double)RowsOfNearPrior / rows, _prior);
        var ofWhole = new double[TermsFor(rows)];
        WriteFlatTerms(rows, ofWhole);
        _usualOrder = Array.IndexOf(ofWhole, ofWhole.Max()) / TermsAnOrder;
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
        Blas.AddMultiple(_prior, 1, _withPrior);

        Span<double> flat = stackalloc double[TermsFor(rows)];
        WriteFlatTerms(rows, flat);
        Span<double> near = stackalloc double[_logOfPrior.Length];
        Integrate(_withPrior, rows + RowsOfNearPrior, near);
        Blas.AddMultiple(_logOfPrior, -1, near);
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
        for (var i = 0; i < terms.Length; i++)
        {
            var distance = 1.0 + Math.Abs((i / TermsAnOrder) - likeliest);
            total += 1 / (distance * distance);
            terms[i] -= 2 * Math.Log(distance);
        }

        Blas.Shift(terms, -Math.Log(total), terms);
    }

    // Takes a regressor out of the columns after it. The last entry is then the residual sum of squares with that regressor.
    // Returns its part of log |X′X|^(−½), times its density if it has one.
    [MethodImpl(Lanes.Hot)]
    private static double Eliminate(Span<double> matrix, int size, int column, int rows, double? density)
    {
        var pivot = Math.Max(matrix[(column * size) + column], 0) + (rows * NoiseFloor);
        LeastSquares.Eliminate(matrix, size, column, pivot);

        // A regressor that the samples say nothing of leaves its flat prior whole, and gains nothing.
        var least = 2 * Math.PI * SquaresOf(matrix, rows) / rows;
        return -0.5 * Math.Log(density is { } flat ? Math.Max(pivot / (flat * flat), least) : pivot);
    }

    private static double SquaresOf(ReadOnlySpan<double> matrix, int rows) =>
        Math.Max(matrix[^1], 0) + (rows * NoiseFloor);

    private static double LogOfResiduals(ReadOnlySpan<double> matrix, int rows, int flatRegressors)
    {
        var shape = 0.5 * (rows - flatRegressors);
        return SpecialFunctions.GammaLn(shape) - (shape * Math.Log(Math.PI * SquaresOf(matrix, rows)));
    }

    private int TermsFor(int rows) => TermsAnOrder * (1 + Math.Min(_order, rows / SamplesALag));

    private void WriteFlatTerms(int rows, Span<double> terms)
    {
        Integrate(_matrix, rows, terms, CoefficientDensity);
        Blas.Shift(terms, Math.Log(LogVarianceDensity), terms);
        WeighOrders(terms, likeliest: 0);
    }

    // Writes log Z for each order in turn, without the slow averages and then with them.
    [MethodImpl(Lanes.Hot)]
    private void Integrate(double[] matrix, int rows, Span<double> terms, double? density = null)
    {
        const int Corner = SlowColumns + 1;
        Span<double> corner = stackalloc double[Corner * Corner];
        double ofRegressors = 0;
        for (var order = 0; order < terms.Length / TermsAnOrder; order++)
        {
            ofRegressors += Eliminate(matrix, _size, order, rows, density);
            terms[TermsAnOrder * order] = ofRegressors + LogOfResiduals(matrix, rows, order + 1);

            for (var i = 0; i < Corner; i++)
            {
                matrix.AsSpan(((_size - Corner + i + 1) * _size) - Corner, Corner).CopyTo(corner[(i * Corner)..]);
            }

            var withSlow = ofRegressors;
            for (var k = 0; k < SlowColumns; k++)
            {
                // Their coefficients are N(0, σ²). In a short segment they hardly vary, and a flat prior would let them fit noise.
                corner[(k * Corner) + k] += 1;
                withSlow += Eliminate(corner, Corner, k, rows, density: null);
            }

            terms[(TermsAnOrder * order) + 1] = withSlow + LogOfResiduals(corner, rows, order + 1);
        }
    }
}
