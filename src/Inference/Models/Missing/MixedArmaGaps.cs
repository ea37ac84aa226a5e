using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Missing;

/// <summary>Scores and expands a filter that has zeros, on stretches with gaps, by <see cref="ArmaKalman"/>. An instance is a reusable buffer.</summary>
internal sealed class MixedArmaGaps
{
    private const int Chunk = ArmaKalman.Chunk;
    private const int Width = ArmaKalman.Width;
    private const int MostCoefficients = 2 * ArmaFilter.HighestMixedOrder;

    // The derivatives are differences between lanes: the first has the filter, and each other has one coefficient moved.
    private const int MovedAFilter = Width - 1;
    private const double Step = 1e-7;

    // No error can vary less than the noise does. One that seems to has been lost to rounding.
    private const double LeastVariance = 0.999;

    private readonly ArmaKalman[] _filters =
    [
        .. Enumerable.Range(0, FiltersFor(MostCoefficients)).Select(_ => new ArmaKalman()),
    ];
    private readonly ArmaFilter _moved = new(ArmaFilter.HighestMixedOrder);
    private readonly double[] _steps = new double[MostCoefficients];
    private readonly double[] _errors = new double[Chunk];

    // A row for each coefficient: the derivatives of the errors, and of the logs of their variances.
    private readonly double[] _ofErrors = new double[MostCoefficients * Chunk];
    private readonly double[] _ofVariances = new double[MostCoefficients * Chunk];

    /// <summary>Of the determinant, what <see cref="ArmaExpansion"/> allows for by itself.</summary>
    public static double UsualLogDeterminant(ArmaFilter filter) => filter.Ar.LogDeterminant + filter.Ma.LogDeterminant;

    /// <summary>Scores one stretch, which has NaN in its gaps, with the noise floor of a complete one.</summary>
    [MethodImpl(Lanes.Hot)]
    public ArmaScore Score(ArmaFilter filter, ReadOnlySpan<double> stretch)
    {
        var kalman = _filters[0];
        kalman.Load(filter);
        kalman.Start();
        var determinant = new LogProduct();
        double squares = 0;
        double cross = 0;
        double information = 0;
        var observed = 0;
        for (var start = 0; start < stretch.Length; start += Chunk)
        {
            var count = kalman.Filter(stretch.Slice(start, Math.Min(Chunk, stretch.Length - start)));
            observed += count;
            for (var at = 0; at < count * Width; at += Width)
            {
                var error = kalman.Errors[at];
                var gain = kalman.Gains[at];
                squares += error * error;
                cross += error * gain;
                information += gain * gain;
                determinant.Multiply(kalman.Variances[at] > LeastVariance ? kalman.Variances[at] : double.NaN);
            }
        }

        var sumOfSquares = Math.Max(squares - (cross * cross / information), 0) + Floor(filter, stretch.Length);
        return new ArmaScore(stretch.Length, determinant.Value, sumOfSquares, cross / information, information)
        {
            Missing = stretch.Length - observed,
        };
    }

    /// <summary>As <see cref="IArmaLikelihood.Expand"/>, with Fisher's information for the curvature. False if the filter is too near the edge.</summary>
    /// <param name="filter">Has zeros.</param>
    /// <param name="samples">With NaN in the gaps.</param>
    /// <param name="stretches">Within those samples.</param>
    /// <param name="score">Of that filter on them.</param>
    /// <param name="gradient">Zero on entry.</param>
    /// <param name="curvature">Likewise.</param>
    [MethodImpl(Lanes.Hot)]
    public bool Expand(
        ArmaFilter filter,
        ReadOnlySpan<double> samples,
        List<Extent> stretches,
        ArmaScore score,
        Span<double> gradient,
        NormalApproximation curvature
    )
    {
        var spanned = stretches.Sum(stretch => stretch.Length);
        for (var k = 0; k < gradient.Length; k++)
        {
            if (!LoadMoved(filter, k))
            {
                return false;
            }

            var ofFloor = Floor(_moved, spanned) - Floor(filter, spanned);
            var ofUsual = UsualLogDeterminant(_moved) - UsualLogDeterminant(filter);
            gradient[k] = 0.5 * (ofFloor - (score.Variance * ofUsual)) / _steps[k];
            curvature.Row(k)[k] = k < filter.Ar.Order ? spanned * ExactLikelihood.NoiseFloor : 0;
        }

        var used = _filters.AsSpan(0, FiltersFor(gradient.Length));
        foreach (var stretch in stretches)
        {
            foreach (var kalman in used)
            {
                kalman.Start();
            }

            for (var start = stretch.Start; start < stretch.End; start += Chunk)
            {
                var count = 0;
                foreach (var kalman in used)
                {
                    count = kalman.Filter(samples[start..Math.Min(start + Chunk, stretch.End)]);
                }

                Differentiate(gradient.Length, count, score.Mean);
                Accumulate(count, score.Variance, gradient, curvature);
            }
        }

        return double.IsFinite(Blas.Sum(gradient));
    }

    private static int FiltersFor(int coefficients) => (coefficients + MovedAFilter - 1) / MovedAFilter;

    private static int LaneOf(int coefficient) => 1 + (coefficient % MovedAFilter);

    private static double Floor(ArmaFilter filter, int length) =>
        length * ExactLikelihood.NoiseFloor * filter.NoiseGain();

    // A coefficient moves inwards if it cannot move outwards.
    private bool LoadMoved(ArmaFilter filter, int k)
    {
        var kalman = _filters[k / MovedAFilter];
        if (k % MovedAFilter == 0)
        {
            kalman.Load(filter);
        }

        Span<double> coefficients = stackalloc double[filter.Orders.Total];
        foreach (var step in (ReadOnlySpan<double>)[Step, -Step])
        {
            filter.WriteCoefficients(coefficients);
            coefficients[k] += step;
            if (_moved.SetCoefficients(filter.Orders, coefficients))
            {
                _steps[k] = step;
                kalman.Load(_moved, LaneOf(k));
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Lanes.Hot)]
    private void Differentiate(int coefficients, int count, double mean)
    {
        for (var k = 0; k < coefficients; k++)
        {
            var kalman = _filters[k / MovedAFilter];
            var ofErrors = _ofErrors.AsSpan(k * Chunk, count);
            var ofVariances = _ofVariances.AsSpan(k * Chunk, count);
            var perStep = 1 / _steps[k];
            ReadOnlySpan<double> errors = kalman.Errors;
            ReadOnlySpan<double> gains = kalman.Gains;
            ReadOnlySpan<double> variances = kalman.Variances;
            for (var t = 0; t < count; t++)
            {
                var own = t * Width;
                var moved = own + LaneOf(k);
                _errors[t] = errors[own] - (mean * gains[own]);
                ofErrors[t] = perStep * (errors[moved] - (mean * gains[moved]) - _errors[t]);
                ofVariances[t] = perStep * (variances[moved] - variances[own]) / variances[own];
            }
        }
    }

    // The information in the variances is ½ of their logs' products. The scaled errors already hold ¼ of it.
    [MethodImpl(Lanes.Hot)]
    private void Accumulate(int count, double variance, Span<double> gradient, NormalApproximation curvature)
    {
        for (var k = 0; k < gradient.Length; k++)
        {
            var ofErrors = _ofErrors.AsSpan(k * Chunk, count);
            var ofVariances = _ofVariances.AsSpan(k * Chunk, count);
            gradient[k] += Blas.Dot(ofErrors, _errors) + (0.5 * variance * Blas.Sum(ofVariances));
            var row = curvature.Row(k);
            for (var l = 0; l <= k; l++)
            {
                row[l] += Blas.Dot(ofErrors, _ofErrors.AsSpan(l * Chunk));
                row[l] += 0.25 * variance * Blas.Dot(ofVariances, _ofVariances.AsSpan(l * Chunk));
            }
        }
    }
}
