using SdeCluster.Inference.Models.Whitening;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Terms;

/// <summary>The regression y = μ + Xβ + noise, for a known noise and β ~ N(0, V). An instance is a reusable buffer.</summary>
/// <remarks>
/// Let y, X and the level's column u be whitened. Integrating out μ turns each product a′b into a′b − (a′u)(b′u)/(1 + u′u).
/// With those products, β's posterior has the precision P = X′X + V⁻¹ and the mean P⁻¹X′y, and
/// <code>
///   log evidence = that of the level alone + ½ y′X P⁻¹ X′y − ½ log det PV
/// </code>
/// </remarks>
internal sealed class WhitenedRegression(int longest, int mostRegressors)
{
    // The regressors follow y and u.
    private const int Leading = 2;

    private readonly double[] _columns = new double[(Leading + mostRegressors) * longest];
    private readonly double[] _withLevel = new double[mostRegressors];
    private readonly double[] _priorVariances = new double[mostRegressors];
    private int _length;

    /// <summary>Of β, from the latest fit. It is the prior if the noise was beyond reach.</summary>
    public NormalApproximation Posterior { get; } = new(mostRegressors);

    /// <summary>Fits the level alone, and returns the log evidence.</summary>
    public double Fit(IWhitening noise, ReadOnlySpan<double> samples)
    {
        _length = samples.Length;
        return Solve(noise, samples, regressors: 0);
    }

    /// <summary>Fits the level and these regressors, and returns the log evidence.</summary>
    public double Fit(
        IWhitening noise,
        ReadOnlySpan<double> samples,
        IRegressors regressors,
        ReadOnlySpan<double> shape,
        Extent extent
    )
    {
        _length = samples.Length;
        var count = regressors.Columns(shape);
        for (var k = 0; k < count; k++)
        {
            regressors.Write(shape, k, extent, Column(Leading + k));
            _priorVariances[k] = regressors.PriorVariance(shape, k);
        }

        return Solve(noise, samples, count);
    }

    private Span<double> Column(int index) => _columns.AsSpan(index * _length, _length);

    private double Solve(IWhitening noise, ReadOnlySpan<double> samples, int regressors)
    {
        var y = Column(0);
        var u = Column(1);
        var centre = Blas.Centre(samples, y);
        u.Fill(1);
        var logDeterminant = noise.Whiten(_columns.AsSpan(0, (Leading + regressors) * _length));
        var level = new Level(centre, -0.5 * (logDeterminant + Blas.Dot(y, y)), Blas.Dot(u, y), Blas.Dot(u, u));

        var logOfPrior = ResetToPrior(regressors);
        AddProducts(level);
        if (double.IsFinite(level.LogMarginal) && Posterior.Factorise())
        {
            return level.LogMarginal
                + (0.5 * Posterior.Solve(Posterior.Centre))
                - Posterior.LogDeterminant
                + logOfPrior;
        }

        ResetToPrior(regressors);
        Posterior.Factorise();
        return double.NegativeInfinity;
    }

    // Returns −½ log det V.
    private double ResetToPrior(int regressors)
    {
        Posterior.Reset(regressors);
        Posterior.Centre.Clear();
        double total = 0;
        for (var k = 0; k < regressors; k++)
        {
            Posterior.Row(k)[k] = 1 / _priorVariances[k];
            total -= 0.5 * Math.Log(_priorVariances[k]);
        }

        return total;
    }

    // Adds X′X to the precision, and leaves X′y in the centre.
    private void AddProducts(Level level)
    {
        for (var k = 0; k < Posterior.Dimension; k++)
        {
            var x = Column(Leading + k);
            _withLevel[k] = Blas.Dot(x, Column(1));
            Posterior.Centre[k] = Blas.Dot(x, Column(0)) - (_withLevel[k] * level.Offset);
            var row = Posterior.Row(k);
            for (var j = 0; j <= k; j++)
            {
                row[j] += Blas.Dot(x, Column(Leading + j)) - (_withLevel[k] * _withLevel[j] / level.Precision);
            }
        }
    }
}
