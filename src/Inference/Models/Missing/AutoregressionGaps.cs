using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Missing;

/// <summary>Scores and expands an autoregression on one stretch with gaps, by <see cref="GapRegression"/>. An instance is a reusable buffer.</summary>
internal sealed class AutoregressionGaps(ExactArmaLikelihood.Workspace exact)
{
    // A sum of squares that is less than this share of the filled samples' is rounding.
    private const double LeastLeft = 1e-10;

    private readonly ExactArmaLikelihood _complete = new(exact);
    private readonly GapRegression _regression = new();
    private readonly Polynomial _shortened = new(exact.Stride - 1);
    private readonly double[] _completed = new double[exact.Longest];
    private readonly double[] _products = new double[exact.Stride * exact.Stride];
    private readonly double[] _slopes = new double[exact.Stride];
    private double[] _columns = [];

    /// <summary>Any filter will do if nothing is missing.</summary>
    /// <param name="filter">Has no zeros.</param>
    /// <param name="filled">The stretch, with any finite values in its gaps.</param>
    /// <param name="missing">The missing samples.</param>
    /// <param name="start">Where the stretch starts on that count.</param>
    [MethodImpl(Lanes.Hot)]
    public ArmaScore Score(ArmaFilter filter, ReadOnlySpan<double> filled, ReadOnlySpan<int> missing, int start)
    {
        _complete.Bind(filled);
        var complete = _complete.Score(filter);
        if (missing.IsEmpty || !complete.IsUsable)
        {
            return complete;
        }

        if (!Regress(filter.Ar, 1, filled, complete.Mean, missing, start))
        {
            return ArmaScore.None;
        }

        var information = complete.MeanInformation - _regression.Information;
        var shift = -_regression.Cross / information;
        var squares = complete.SumOfSquares - _regression.Squares - (information * shift * shift);
        if (!(information > LeastLeft * complete.MeanInformation && squares > LeastLeft * complete.SumOfSquares))
        {
            return ArmaScore.None;
        }

        return new ArmaScore(
            filled.Length,
            complete.LogDeterminant + _regression.LogDeterminant,
            squares,
            complete.Mean + shift,
            information
        )
        {
            Missing = missing.Length,
            LogDeterminantOfGaps = _regression.LogDeterminant,
        };
    }

    /// <summary>
    /// Adds a stretch's part of <see cref="IArmaLikelihood.Expand"/>. The sum of squares is least at the conditional means, so its
    /// gradient is that of the completed samples. The curvature is theirs, less what the missing samples could take up.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void Expand(
        ArmaFilter filter,
        ReadOnlySpan<double> filled,
        ReadOnlySpan<int> missing,
        int start,
        ArmaScore whole,
        Span<double> gradient,
        NormalApproximation curvature
    )
    {
        var p = filter.Ar.Order;
        if (filled.Length <= 2 * p || !Regress(filter.Ar, 1, filled, whole.Mean, missing, start))
        {
            return;
        }

        var w = _completed.AsSpan(0, filled.Length);
        Blas.Shift(filled, -whole.Mean, w);
        _regression.Complete(w, meanShift: 0);
        _regression.SlopeOfLogDeterminant(_slopes, p + 1);
        _complete.Bind(w);
        _complete.ProductsAbout(0, p, _products, exact.Stride);
        for (var l = 1; l <= p; l++)
        {
            gradient[l - 1] +=
                Blas.Dot(filter.Ar.Terms, _products.AsSpan(l * exact.Stride)) + (whole.Variance * _slopes[l]);
        }

        Blas.LaggedProducts(w, p, w, p, (p, w.Length), _products, exact.Stride);
        WriteColumns(filter.Ar.Terms, w);
        var count = missing.Length;
        for (var l = 1; l <= p; l++)
        {
            var row = curvature.Row(l - 1);
            var column = _columns.AsSpan((l - 1) * count, count);
            for (var m = 1; m <= l; m++)
            {
                row[m - 1] += _products[(l * exact.Stride) + m] - Blas.Dot(column, _columns.AsSpan((m - 1) * count));
            }

            row[l - 1] += w.Length * ExactLikelihood.NoiseFloor;
        }
    }

    /// <summary>The likelihood of the stretch with its missing samples drawn from their posterior. It is valid until the next call.</summary>
    public ExactArmaLikelihood? Draw(
        ArmaPoint point,
        double mean,
        ReadOnlySpan<double> filled,
        ReadOnlySpan<int> missing,
        int start,
        RandomStream random
    )
    {
        if (!Regress(point.Filter.Ar, Math.Exp(point.LogVariance), filled, mean, missing, start))
        {
            return null;
        }

        var samples = _completed.AsSpan(0, filled.Length);
        filled.CopyTo(samples);
        _regression.Complete(samples, meanShift: 0, random);
        _complete.Bind(samples);
        return _complete;
    }

    // A stretch that is no longer than the order sees only the first reflections.
    private bool Regress(
        Polynomial ar,
        double variance,
        ReadOnlySpan<double> filled,
        double mean,
        ReadOnlySpan<int> missing,
        int start
    )
    {
        if (ar.Order >= filled.Length)
        {
            _shortened.SetReflections(ar.Reflections, filled.Length - 1);
            variance *= ar.VarianceRatio(_shortened.Order);
            ar = _shortened;
        }

        return _regression.Fit(ar.Terms, variance, filled, mean, missing, start);
    }

    // Column l has the products of lag l with each missing sample's own column, over the rows from p on, times L⁻¹.
    [MethodImpl(Lanes.Hot)]
    private void WriteColumns(ReadOnlySpan<double> terms, ReadOnlySpan<double> w)
    {
        var p = terms.Length - 1;
        var times = _regression.Times;
        if (_columns.Length < p * times.Length)
        {
            _columns = new double[2 * p * times.Length];
        }

        for (var l = 1; l <= p; l++)
        {
            var column = _columns.AsSpan((l - 1) * times.Length, times.Length);
            for (var i = 0; i < times.Length; i++)
            {
                var first = Math.Max(0, p - times[i]);
                var end = Math.Min(p + 1, w.Length - times[i]);
                column[i] = Blas.Dot(terms[first..end], w[(times[i] + first - l)..]);
            }

            _regression.Whiten(column);
        }
    }
}
