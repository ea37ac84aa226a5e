using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>
/// The prior α + GP(0, k_θ) at the knots, with covariance K, conditioned on pseudo-data. With B = I + G′KG and K = RR′,
/// standard normal ξ and e give a draw a = Rξ + KG B⁻¹(y − G′Rξ − e) from that Gaussian posterior (Matheron's rule).
/// K is never inverted, so a very smooth kernel is no trouble.
/// </summary>
internal sealed class ConditionedProcess
{
    private const double Jitter = 1e-9;

    // Hyperparameters this many prior deviations out are given no weight, so that nothing overflows.
    private const double Extent = 6;

    private readonly CovarianceKernel[] _terms;
    private readonly int _count;
    private readonly int _stride;
    private readonly AlignedBuffer _covariance;
    private readonly AlignedBuffer _crossCovariance;
    private readonly AlignedBuffer _scratch;
    private readonly CholeskyFactor _marginal;
    private readonly CholeskyFactor _prior;
    private PseudoData _data = null!;

    public ConditionedProcess(Kernel kernel, KnotGrid knots)
    {
        _terms = CovarianceKernel.TermsOf(kernel, knots);
        _count = knots.Count;
        _stride = knots.Stride;
        Hyperparameters = [.. _terms.SelectMany(term => term.Hyperparameters)];
        Theta = new double[Hyperparameters.Length];
        _covariance = new AlignedBuffer((_count + KnotGrid.Reach) * _stride);
        _crossCovariance = new AlignedBuffer((_count + 1) * _stride);
        _scratch = new AlignedBuffer(_stride);
        _marginal = new CholeskyFactor(_count);
        _prior = new CholeskyFactor(_count);
    }

    public Hyperparameter[] Hyperparameters { get; }

    public double[] Theta { get; }

    /// <summary>log p(θ) plus the log marginal likelihood of the pseudo-data: the approximate log posterior of θ.</summary>
    public double LogSurrogate { get; private set; }

    /// <summary>The length of a vector of knot values, with the padding that <see cref="PseudoData.Observe"/> reads.</summary>
    public int CurveLength => _stride + Lanes.Widest;

    /// <summary>The number of parameters that the pseudo-data pin down.</summary>
    public double EffectiveParameters
    {
        get
        {
            // The trace of I − B⁻¹.
            double trace = 0;
            for (var j = 0; j < _count; j++)
            {
                _scratch.Span.Clear();
                _scratch[j] = 1;
                trace += 1 - _marginal.Solve(_scratch);
            }

            return trace;
        }
    }

    public double Covariance(int i, int j) => _covariance[(j * _stride) + i];

    /// <summary>Turns to these log hyperparameters, and returns <see cref="LogSurrogate"/>.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Condition(ReadOnlySpan<double> theta, PseudoData data)
    {
        theta.CopyTo(Theta);
        _data = data;
        var logPrior = LogPrior();
        LogSurrogate = double.NegativeInfinity;
        if (double.IsFinite(logPrior))
        {
            FillCovariance(theta);
            if (FactoriseMarginal())
            {
                LogSurrogate = logPrior + LogMarginal();
            }
        }

        return LogSurrogate;
    }

    /// <summary>Must succeed after <see cref="Condition"/> before curves are drawn. It is the costlier half, so it waits until θ has passed a screen.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool PrepareDraws()
    {
        for (var j = 0; j < _count; j++)
        {
            _covariance.Slice(j * _stride, _stride).CopyTo(_prior.Column(j));
        }

        return _prior.Factorise();
    }

    /// <summary>Writes the knot values that ξ and e, side by side in <paramref name="noise"/>, stand for. Returns the log of the stand-in likelihood there.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Curve(ReadOnlySpan<double> noise, Span<double> curve)
    {
        curve.Clear();

        // a = Rξ. R is lower triangular, so each column is read from the aligned block that holds its diagonal.
        for (var j = 0; j < _count; j++)
        {
            var from = j & -Lanes.Widest;
            Vectors.Combine(noise[j], _prior.Column(j)[from..], 1, curve[from..], curve[from..]);
        }

        // a += KG B⁻¹(y − G′a − e).
        Residual(curve);
        Vectors.Combine(1, _scratch, -1, noise[_stride..], _scratch);
        _marginal.Solve(_scratch);
        for (var j = 0; j < _count; j++)
        {
            Vectors.Combine(_scratch[j], _crossCovariance.Slice(j * _stride, _stride), 1, curve, curve);
        }

        Residual(curve);
        return _data.LogDensity(Vectors.Dot(_scratch, _scratch));
    }

    [MethodImpl(Lanes.Hot)]
    private void FillCovariance(ReadOnlySpan<double> theta)
    {
        _covariance.First(_count * _stride).Fill(SplinePrior.UsualLevelVariance);
        foreach (var term in _terms)
        {
            term.Add(theta, _covariance);
            theta = theta[term.Hyperparameters.Count..];
        }

        for (var j = 0; j < _count; j++)
        {
            _covariance[(j * _stride) + j] *= 1 + Jitter;
            _covariance.Slice((j * _stride) + _count, _stride - _count).Clear();
        }
    }

    // Leaves y − G′a in the scratch vector.
    [MethodImpl(Lanes.Inline)]
    private void Residual(ReadOnlySpan<double> curve)
    {
        _data.Observe(curve, _scratch);
        Vectors.Combine(1, _data.Observed, -1, _scratch, _scratch);
    }

    private double LogPrior()
    {
        double total = 0;
        for (var i = 0; i < Theta.Length; i++)
        {
            var prior = Hyperparameters[i];
            var z = (Theta[i] - Math.Log(prior.Median)) / prior.LogSd;
            if (double.IsNaN(z) || Math.Abs(z) >= Extent)
            {
                return double.NegativeInfinity;
            }

            total -= (0.5 * z * z) + Math.Log(prior.LogSd * Math.Sqrt(2 * Math.PI));
        }

        return total;
    }

    [MethodImpl(Lanes.Hot)]
    private bool FactoriseMarginal()
    {
        // KG, whose column j mixes four neighbouring columns of K.
        var bands = _data.Bands;
        for (var j = 0; j < _count; j++)
        {
            var cross = _crossCovariance.Slice(j * _stride, _stride);
            var columns = _covariance.Span[(j * _stride)..];
            Vectors.Combine(bands[0][j], columns[.._stride], bands[1][j], columns[_stride..], cross);
            Vectors.Combine(
                bands[2][j],
                columns.Slice(2 * _stride, _stride),
                bands[3][j],
                columns[(3 * _stride)..],
                _scratch
            );
            Vectors.Combine(1, cross, 1, _scratch, cross);
        }

        // B = I + G′KG.
        for (var j = 0; j < _count; j++)
        {
            _data.Observe(_crossCovariance.Span[(j * _stride)..], _marginal.Column(j));
            _marginal.Column(j)[j] += 1;
        }

        return _marginal.Factorise();
    }

    [MethodImpl(Lanes.Hot)]
    private double LogMarginal()
    {
        _data.Observed.Span.CopyTo(_scratch);
        return _data.LogDensity(_marginal.SolveLower(_scratch)) - _marginal.LogDeterminant;
    }
}
