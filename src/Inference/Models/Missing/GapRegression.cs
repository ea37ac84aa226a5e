using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Missing;

/// <summary>
/// Integrates the missing samples out of an autoregression's likelihood. Each is a column of a linear regression, so whatever
/// values stand in their places drop out. An instance is a reusable buffer.
/// </summary>
/// <remarks>
/// Let Q be the precision of the complete stretch, and Q_mm = LL′ its block at the missing samples. With y the samples
/// less their mean, g = L⁻¹(Qy)_m and v = L⁻¹(Q1)_m, the observed samples have
/// <code>
///   sum of squares   y′Qy − g′g
///   cross with 1     1′Qy − v′g
///   information      1′Q1 − v′v
///   log determinant  that of the complete stretch + log det Q_mm
/// </code>
/// By Gohberg and Semencul's formula Q is the filter's autocorrelation, less what spills past the two ends. It is zero
/// between samples that are further apart than the filter is long, so scattered gaps cost little.
/// </remarks>
internal sealed class GapRegression
{
    private readonly SkylineMatrix _matrix = new();
    private double[] _terms = [];
    private double[] _correlations = [];
    private double[] _tails = [];
    private double[] _before = [];
    private double[] _after = [];
    private double[] _ends = [];
    private double[] _ofData = [];
    private double[] _ofMean = [];
    private double[] _shift = [];
    private int[] _times = [];
    private int _count;
    private int _filterLength;
    private int _length;

    /// <summary>g′g.</summary>
    public double Squares => Blas.Dot(_ofData.AsSpan(0, _count), _ofData);

    /// <summary>v′g.</summary>
    public double Cross => Blas.Dot(_ofData.AsSpan(0, _count), _ofMean);

    /// <summary>v′v.</summary>
    public double Information => Blas.Dot(_ofMean.AsSpan(0, _count), _ofMean);

    /// <summary>log det Q_mm.</summary>
    public double LogDeterminant => _matrix.LogDeterminant;

    /// <summary>The missing samples, counted from the start of the stretch.</summary>
    public ReadOnlySpan<int> Times => _times.AsSpan(0, _count);

    private ReadOnlySpan<double> Terms => _terms.AsSpan(0, _filterLength);

    /// <summary>False if the filter is beyond working precision.</summary>
    /// <param name="filter">Whitens the process. It is no longer than the stretch.</param>
    /// <param name="variance">Of what it leaves.</param>
    /// <param name="samples">A stretch, with any finite values in its gaps.</param>
    /// <param name="mean">To take from them.</param>
    /// <param name="missing">The missing samples, rising.</param>
    /// <param name="start">Where the stretch starts on that count.</param>
    [MethodImpl(Lanes.Hot)]
    public bool Fit(
        ReadOnlySpan<double> filter,
        double variance,
        ReadOnlySpan<double> samples,
        double mean,
        ReadOnlySpan<int> missing,
        int start
    )
    {
        if (!Factorise(filter, variance, samples.Length, missing, start))
        {
            return false;
        }

        Regress(samples, mean);
        return true;
    }

    /// <summary>The first half of <see cref="Fit"/>, which serves for any samples of this length.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Factorise(
        ReadOnlySpan<double> filter,
        double variance,
        int length,
        ReadOnlySpan<int> missing,
        int start
    )
    {
        Take(filter, variance, missing, start);
        _length = length;
        _matrix.Reset(Times, _filterLength - 1);
        for (var i = 0; i < _count; i++)
        {
            var column = _matrix.Column(i);
            for (var k = 0; k < column.Length; k++)
            {
                column[k] = Precision(_times[i], _times[i + k]);
            }
        }

        return _matrix.Factorise();
    }

    /// <summary>The second half of <see cref="Fit"/>.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Regress(ReadOnlySpan<double> samples, double mean)
    {
        ApplyPrecision(samples, mean);
        _matrix.SolveLower(_ofData);
        _matrix.SolveLower(_ofMean);
    }

    /// <summary>Moves the stretch's missing samples to their conditional mean, or with a random stream to a draw about it.</summary>
    /// <param name="samples">Those that were fitted, or the same plus a constant.</param>
    /// <param name="meanShift">How far the process's mean is above the one that was fitted.</param>
    /// <param name="random">Draws at the variance that was fitted.</param>
    [MethodImpl(Lanes.Hot)]
    public void Complete(Span<double> samples, double meanShift, RandomStream? random = null)
    {
        for (var i = 0; i < _count; i++)
        {
            _shift[i] = (meanShift * _ofMean[i]) - _ofData[i] + (random?.Normal() ?? 0);
        }

        _matrix.SolveUpper(_shift);
        for (var i = 0; i < _count; i++)
        {
            samples[_times[i]] += _shift[i];
        }
    }

    /// <summary>That of each missing sample, given those that were observed.</summary>
    public double[] Variances()
    {
        var variances = new double[_count];
        _matrix.VisitInverse(Times, _filterLength - 1, (i, column) => variances[i] = column[0]);
        return variances;
    }

    /// <summary>Replaces a value for each missing sample with L⁻¹ times them.</summary>
    public void Whiten(Span<double> values) => _matrix.SolveLower(values);

    /// <summary>Writes the derivative of ½ log det Q_mm in each term of the filter. There may be more than the filter has.</summary>
    /// <remarks>It is ½ Σ Z_st ∂Q_st with Z = Q_mm⁻¹. Away from the ends Q_st depends on t − s alone, so those Z_st are summed first.</remarks>
    [MethodImpl(Lanes.Hot)]
    public void SlopeOfLogDeterminant(double[] slopes, int count)
    {
        var byLag = new double[count];
        Array.Clear(slopes, 0, count);
        _matrix.VisitInverse(Times, count - 1, (i, column) => AddInverse(i, column, byLag, slopes));
        for (var lag = 0; lag < count; lag++)
        {
            AddSlope(byLag[lag], lag, from: 0, slopes.AsSpan(0, count));
        }

        foreach (ref var slope in slopes.AsSpan(0, count))
        {
            slope *= _terms[0];
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void AddInverse(int i, ReadOnlySpan<double> column, double[] byLag, double[] allSlopes)
    {
        var slopes = allSlopes.AsSpan(0, byLag.Length);
        var s = _times[i];
        for (var k = 0; k < column.Length; k++)
        {
            var t = _times[i + k];
            var weight = k == 0 ? 0.5 * column[0] : column[k];
            byLag[t - s] += weight;
            if (s + 1 < _filterLength)
            {
                AddSlope(-weight, t - s, from: s + 1, slopes);
            }

            if (_length - t < _filterLength)
            {
                AddSlope(-weight, t - s, from: _length - t, slopes);
            }
        }
    }

    // Adds a multiple of the gradient of Σ_{k≥from} a_k a_{k+lag}.
    [MethodImpl(Lanes.Inline)]
    private void AddSlope(double weight, int lag, int from, Span<double> slopes)
    {
        if (from + lag < _filterLength)
        {
            Blas.AddMultiple(Terms[(from + lag)..], weight, slopes[from..]);
        }

        var end = Math.Min(_filterLength, slopes.Length - lag);
        if (from < end)
        {
            Blas.AddMultiple(Terms[from..end], weight, slopes[(from + lag)..]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Take(ReadOnlySpan<double> filter, double variance, ReadOnlySpan<int> missing, int start)
    {
        _filterLength = filter.Length;
        _count = missing.Length;
        MakeRoom();
        for (var i = 0; i < _count; i++)
        {
            _times[i] = missing[i] - start;
        }

        var scale = 1 / Math.Sqrt(variance);
        _tails[_filterLength] = 0;
        for (var k = _filterLength - 1; k >= 0; k--)
        {
            _terms[k] = scale * filter[k];
            _tails[k] = _tails[k + 1] + _terms[k];
        }

        // Lag 0 is in the middle.
        for (var lag = 0; lag < _filterLength; lag++)
        {
            var correlation = Blas.Dot(Terms[lag..], Terms);
            _correlations[_filterLength - 1 + lag] = correlation;
            _correlations[_filterLength - 1 - lag] = correlation;
        }
    }

    private void MakeRoom()
    {
        if (_terms.Length < _filterLength)
        {
            var room = 2 * _filterLength;
            _terms = new double[room];
            _correlations = new double[2 * room];
            _tails = new double[room + 1];
            _before = new double[room];
            _after = new double[room];
            _ends = new double[room];
        }

        if (_times.Length < _count)
        {
            _times = new int[2 * _count];
            _ofData = new double[2 * _count];
            _ofMean = new double[2 * _count];
            _shift = new double[2 * _count];
        }
    }

    // Q_st = Σ_k a_k a_{k+t−s} over k ≤ s, less the same over k ≥ n − t.
    [MethodImpl(Lanes.Inline)]
    private double Precision(int s, int t)
    {
        var lag = t - s;
        var products = _filterLength - lag;
        var entry =
            s + 1 < products ? Blas.Dot(Terms[..(s + 1)], Terms[lag..]) : _correlations[_filterLength - 1 + lag];
        var spilled = _length - t;
        return spilled < products ? entry - Blas.Dot(Terms[spilled..products], Terms[(spilled + lag)..]) : entry;
    }

    // Leaves (Qy)_m and (Q1)_m.
    [MethodImpl(Lanes.Hot)]
    private void ApplyPrecision(ReadOnlySpan<double> samples, double mean)
    {
        var order = _filterLength - 1;
        if (_count > 0 && _times[0] < order)
        {
            Spill(samples, _before);
        }

        if (_count > 0 && _length - 1 - _times[_count - 1] < order)
        {
            samples[^order..].CopyTo(_ends);
            _ends.AsSpan(0, order).Reverse();
            Spill(_ends, _after);
        }

        for (var i = 0; i < _count; i++)
        {
            var s = _times[i];
            var fromEnd = _length - 1 - s;
            var back = Math.Min(order, s);
            var near = samples[(s - back)..(s + Math.Min(order, fromEnd) + 1)];
            var applied = Blas.Dot(near, _correlations.AsSpan(order - back));
            applied -= s < order ? Blas.Dot(Terms[(s + 1)..], _before) : 0;
            applied -= fromEnd < order ? Blas.Dot(Terms[(fromEnd + 1)..], _after) : 0;

            _ofMean[i] = _tails[0] * (_tails[0] - _tails[back + 1] - _tails[Math.Min(order, fromEnd) + 1]);
            _ofData[i] = applied - (mean * _ofMean[i]);
        }
    }

    // Entry j − 1 is Σ_t a_{j+t} x_t, what the reversed filter leaves j samples past an end.
    [MethodImpl(Lanes.Hot)]
    private void Spill(ReadOnlySpan<double> inwards, Span<double> spill)
    {
        for (var j = 1; j < _filterLength; j++)
        {
            spill[j - 1] = Blas.Dot(Terms[j..], inwards);
        }
    }
}
