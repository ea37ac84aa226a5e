using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// The order and coefficients of A, given C. That is a linear regression, so this is very nearly their posterior, and one
/// factorisation serves every order up to 8.
/// </summary>
internal sealed class PoleProposal(ArmaPrior prior)
{
    private const int Most = ArmaFilter.HighestMixedOrder;
    private const int Lags = Most + 1;
    private const double Spread = 1.1;

    // The evidences are raised to this power, and every order keeps a little probability, since the first samples are left out.
    private const double Tempering = 0.8;
    private const double LeastLogProbability = -8;

    // An order that fits this many nats worse than the highest is not worth weighing.
    private const double Hopeless = 50;

    // An estimate outside the stationary region is weighed as if its roots were moved outwards by this factor, again and again.
    private const double Shrinking = 0.995;
    private const int MostShrinkings = 4;

    // Lags 1 to 8, then lag 0. The factor's last row holds what each lag in turn explains.
    private readonly NormalApproximation _factor = new(Lags);
    private readonly double[] _products = new double[Lags * Lags];
    private readonly double[] _variances = new double[Lags];
    private readonly double[] _logProbabilities = new double[Lags];
    private int _orders;

    /// <summary>Roughly the log posterior of C's coefficients, up to a constant.</summary>
    public double LogEvidence { get; private set; }

    /// <summary>False if there is no proposal. The filter's A is overwritten.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Fit(ArmaFilter filter, Zeros zeros, IArmaLikelihood likelihood)
    {
        var n = likelihood.Length;
        if (!likelihood.ProductsGivenZeros(filter, _products) || !Factorise())
        {
            return false;
        }

        var explained = _factor.Row(Most);
        _variances[Most] = explained[Most] * explained[Most] / (n - Most);
        for (var p = Most - 1; p >= 0; p--)
        {
            _variances[p] = _variances[p + 1] + (explained[p] * explained[p] / (n - Most));
        }

        _orders = 1 + Math.Min(Most, prior.MostFor(n) - filter.Ma.Order);
        var ofOrders = _logProbabilities.AsSpan(0, _orders);
        for (var p = 0; p < _orders; p++)
        {
            var isHopeless = 0.5 * n * (_variances[p] - _variances[_orders - 1]) > Hopeless * _variances[p];
            ofOrders[p] = isHopeless ? double.NegativeInfinity : LogEvidenceOf(p, filter, zeros, n);
        }

        LogEvidence = LogSpace.Sum(ofOrders);
        foreach (ref var value in ofOrders)
        {
            value = double.MaxNumber(Tempering * (value - LogEvidence), LeastLogProbability);
        }

        Blas.Shift(ofOrders, -LogSpace.Sum(ofOrders), ofOrders);
        return double.IsFinite(LogEvidence);
    }

    /// <summary>Sets the filter's A. False if what was drawn is not stationary.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Draw(RandomStream random, ArmaFilter filter)
    {
        var p = LogSpace.Choose(_logProbabilities.AsSpan(0, _orders), random);
        Span<double> coefficients = stackalloc double[p];
        var deviation = Deviation(p);
        foreach (ref var noise in coefficients)
        {
            noise = deviation * random.Normal();
        }

        Solve(coefficients);
        return filter.Ar.SetCoefficients(coefficients);
    }

    /// <summary>
    /// Sets a filter's A to lie here much as another A, of the same order, lies in another proposal. It is a step that keeps the
    /// standard normal, so it turns a draw from that proposal into one from this. False if the result is not stationary.
    /// </summary>
    /// <param name="from">The other proposal.</param>
    /// <param name="ar">The other A.</param>
    /// <param name="step">From 0 to 1, at which nothing is kept.</param>
    /// <param name="random">For the step.</param>
    /// <param name="filter">To be set.</param>
    [MethodImpl(Lanes.Hot)]
    public bool Follow(PoleProposal from, Polynomial ar, double step, RandomStream random, ArmaFilter filter)
    {
        Span<double> coefficients = stackalloc double[ar.Order];
        from.Standardise(ar, coefficients);
        foreach (ref var noise in coefficients)
        {
            noise = Deviation(ar.Order) * ((Math.Sqrt(1 - (step * step)) * noise) + (step * random.Normal()));
        }

        Solve(coefficients);
        return filter.Ar.SetCoefficients(coefficients);
    }

    public double LogProbability(int order) => _logProbabilities[order];

    /// <summary>Of A's order and coefficients.</summary>
    [MethodImpl(Lanes.Hot)]
    public double LogDensity(Polynomial ar)
    {
        Span<double> noise = stackalloc double[ar.Order];
        Standardise(ar, noise);
        return _logProbabilities[ar.Order]
            - LogVolume(ar.Order, Math.Pow(Deviation(ar.Order), 2))
            - (0.5 * Blas.Dot(noise, noise));
    }

    /// <summary>
    /// Szegő's limit, in which a pole and a zero that cancel add nothing, and then the share of the segment's mean. The samples
    /// cannot tell a zero on the circle from one that is 1/n inside it, which keeps both finite.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private static double LogDeterminant(ArmaFilter filter, Zeros zeros, double variance, int n)
    {
        var gain = filter.Ar.At(1).Real / filter.Ma.At(1 - (3.0 / n)).Real;
        var product = 1 + (n * gain * gain / variance);
        for (var j = 0; j < zeros.Count; j++)
        {
            var inside = (1 - (1.0 / n)) * zeros[j];
            var ofZero =
                Zeros.SquaredLength(filter.Ar.At(inside)) / Math.Sqrt(Zeros.SquaredLength(filter.Ma.At(inside)));
            product *= Zeros.IsPair(inside) ? ofZero * ofZero : ofZero;
        }

        return filter.Ar.LogDeterminant + Math.Log(product);
    }

    private double Deviation(int order) => Spread * Math.Sqrt(_variances[order]);

    [MethodImpl(Lanes.Hot)]
    private void Standardise(Polynomial ar, Span<double> noise)
    {
        for (var j = 0; j < noise.Length; j++)
        {
            var total = _factor.Row(Most)[j];
            for (var i = j; i < noise.Length; i++)
            {
                total += _factor.Row(i)[j] * ar.Terms[i + 1];
            }

            noise[j] = total / Deviation(noise.Length);
        }
    }

    private bool Factorise()
    {
        _factor.Reset(Lags);
        for (var l = 1; l <= Most; l++)
        {
            _products.AsSpan((l * Lags) + 1, l).CopyTo(_factor.Row(l - 1));
        }

        _products.AsSpan(1, Most).CopyTo(_factor.Row(Most));
        _factor.Row(Most)[Most] = _products[0];
        return _factor.Factorise();
    }

    // Turns noise into the coefficients of that order. With none, they are the least squares.
    [MethodImpl(Lanes.Hot)]
    private void Solve(Span<double> noise)
    {
        Blas.AddMultiple(_factor.Row(Most)[..noise.Length], -1, noise);
        for (var i = noise.Length - 1; i >= 0; i--)
        {
            var row = _factor.Row(i);
            noise[i] /= row[i];
            Blas.AddMultiple(row[..i], -noise[i], noise);
        }
    }

    private double LogVolume(int p, double variance)
    {
        var scale = Math.Sqrt(2 * Math.PI * variance);
        double volume = 1;
        for (var i = 0; i < p; i++)
        {
            volume *= scale / _factor.Row(i)[i];
        }

        return Math.Log(volume);
    }

    [MethodImpl(Lanes.Hot)]
    private double LogEvidenceOf(int p, ArmaFilter filter, Zeros zeros, int n)
    {
        Span<double> coefficients = stackalloc double[p];
        Solve(coefficients);
        for (var round = 0; !filter.Ar.SetCoefficients(coefficients); round++)
        {
            if (round == MostShrinkings)
            {
                return double.NegativeInfinity;
            }

            for (var j = 0; j < p; j++)
            {
                coefficients[j] *= Math.Pow(Shrinking, j + 1);
            }
        }

        var logLikelihood = -0.5 * ((n * Math.Log(_variances[p])) + LogDeterminant(filter, zeros, _variances[p], n));
        return logLikelihood + prior.LogDensity(filter, n) - filter.LogJacobian + LogVolume(p, _variances[p]);
    }
}
