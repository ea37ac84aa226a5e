using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Models.Whitening;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Terms;

/// <summary>
/// Samples less a pilot fit of some regressors, in white noise. A noise whose proposal was fitted to the samples themselves
/// would stand in for a slope or a step.
/// </summary>
internal sealed class RegressedSamples(ISampleSource source, IRegressors regressors) : ISampleSource
{
    private const double LeastVariance = 1e-11;

    private readonly WhitenedRegression _regression = new(source.Longest, regressors.MostColumns);
    private readonly WhiteNoise _noise = new();
    private readonly double[] _shape = new double[regressors.ShapeLength];
    private readonly double[] _column = new double[source.Longest];
    private readonly double[] _residual = new double[source.Longest];
    private Extent _fitted;

    /// <summary>The samples with the regressors still in them.</summary>
    public ISampleSource Source => source;

    public IRegressors Regressors => regressors;

    public ReadOnlySpan<double> Series => source.Series;

    public int Longest => source.Longest;

    public Gaps Gaps => source.Gaps;

    public Extent CoreOf(Extent extent) => source.CoreOf(extent);

    public Extent[] SearchedFor(Extent extent) => source.SearchedFor(extent);

    public ReadOnlySpan<double> Of(Extent extent)
    {
        Fit(extent);
        return _residual.AsSpan(0, extent.Length);
    }

    /// <summary>What Laplace's method adds for the pilot fit to the evidence of the samples without it.</summary>
    public double LogOccamFactor(Extent extent)
    {
        Fit(extent);
        var posterior = _regression.Posterior;
        return LogPrior(_shape, posterior.Centre, extent) + posterior.LogVolume;
    }

    /// <summary>Of a shape and its coefficients.</summary>
    public double LogPrior(ReadOnlySpan<double> shape, ReadOnlySpan<double> coefficients, Extent extent)
    {
        var total = regressors.LogPrior(shape, extent);
        for (var k = 0; k < coefficients.Length && double.IsFinite(total); k++)
        {
            var variance = regressors.PriorVariance(shape, k);
            total -= 0.5 * (Math.Log(2 * Math.PI * variance) + (coefficients[k] * coefficients[k] / variance));
        }

        return total;
    }

    /// <summary>Takes Xβ out of an extent's samples.</summary>
    public void Subtract(
        ReadOnlySpan<double> shape,
        ReadOnlySpan<double> coefficients,
        Extent extent,
        Span<double> samples
    )
    {
        var column = _column.AsSpan(0, extent.Length);
        for (var k = 0; k < coefficients.Length; k++)
        {
            regressors.Write(shape, k, extent, column);
            Blas.AddMultiple(column, -coefficients[k], samples);
        }
    }

    // The first fit has the series' own variance, under which the prior would shrink a clean trend. The second has what that leaves.
    private void Fit(Extent extent)
    {
        if (extent == _fitted)
        {
            return;
        }

        _fitted = extent;
        regressors.Guess(extent, _shape);
        var samples = source.Of(extent);
        var residual = _residual.AsSpan(0, extent.Length);
        var centred = _column.AsSpan(0, extent.Length);
        _noise.Set(extent.Length, variance: 1);
        for (var fit = 0; fit < 2; fit++)
        {
            _regression.Fit(_noise, samples, regressors, _shape, extent);
            samples.CopyTo(residual);
            Subtract(_shape, _regression.Posterior.Centre, extent, residual);
            Blas.Centre(residual, centred);
            _noise.Set(extent.Length, (Blas.Dot(centred, centred) / extent.Length) + LeastVariance);
        }
    }

    private sealed class WhiteNoise : IWhitening
    {
        private int _length;
        private double _variance;

        public void Set(int length, double variance) => (_length, _variance) = (length, variance);

        public double Whiten(Span<double> columns)
        {
            var scale = 1 / Math.Sqrt(_variance);
            foreach (ref var value in columns)
            {
                value *= scale;
            }

            return _length * Math.Log(2 * Math.PI * _variance);
        }
    }
}
