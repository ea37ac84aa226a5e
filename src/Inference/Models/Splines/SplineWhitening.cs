using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Whitening;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>Whitens a spline's noise as the long autoregression that its <see cref="WhiteningFilter"/> defines.</summary>
internal sealed class SplineWhitening
{
    private readonly WhiteningFilter _filter;
    private readonly Polynomial _ar;
    private readonly ExactWhitening _whitening;

    public SplineWhitening(ISampleSource samples, int bases)
    {
        _filter = new WhiteningFilter(bases);
        _ar = new Polynomial(_filter.Capacity);
        _whitening = new ExactWhitening(samples.Gaps, samples.Longest, _filter.Capacity);
    }

    /// <summary>The filter is cut off for columns of about the standardised series' size, so that it is the same for all.</summary>
    public double Whiten(ReadOnlySpan<double> coefficients, Extent extent, Span<double> columns) =>
        _filter.Build(coefficients, sumOfSquares: extent.Length)
        && _ar.SetCoefficients(_filter.Terms[1.._filter.Length])
            ? _whitening.Whiten(_ar, _filter.Variance, extent, columns)
            : double.NaN;
}
