using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// Hannan and Rissanen's estimates, from which the search for a mixed model starts: a regression of each sample on the
/// samples before it and on the innovations that a long autoregression found there.
/// </summary>
internal sealed class HannanRissanen
{
    private const int Most = ArmaFilter.HighestMixedOrder;
    private const int Stride = Most + 1;

    // Makes the regression solvable when the samples are all but a combination of the innovations.
    private const double Ridge = 1e-9;

    // An estimate outside the stationary region has its roots moved outwards by this factor until it is inside.
    private const double Shrinking = 0.98;
    private const int MostShrinkings = 200;

    private readonly double[] _ofSamples = new double[Stride * Stride];
    private readonly double[] _ofBoth = new double[Stride * Stride];
    private readonly double[] _ofInnovations = new double[Stride * Stride];

    /// <param name="samples">Those for which there are innovations.</param>
    /// <param name="innovations">As many, and more than <see cref="Most"/>.</param>
    public HannanRissanen(ReadOnlySpan<double> samples, ReadOnlySpan<double> innovations)
    {
        var centred = new double[samples.Length];
        Blas.Centre(samples, centred);
        var rows = (From: Most, To: samples.Length);
        Blas.LaggedProducts(centred, Most, centred, Most, rows, _ofSamples, Stride);
        Blas.LaggedProducts(innovations, Most, centred, Most, rows, _ofBoth, Stride);
        Blas.LaggedProducts(innovations, Most, innovations, Most, rows, _ofInnovations, Stride);
    }

    /// <summary>False if there is no estimate.</summary>
    public bool Estimate(Orders orders, ArmaFilter filter)
    {
        // x_t − e_t = −Σ a_l x_{t−l} + Σ c_m e_{t−m}.
        var (p, q) = orders;
        var products = new NormalApproximation(p + q);
        var coefficients = new double[p + q];
        products.Reset(p + q);
        for (var l = 1; l <= p; l++)
        {
            _ofSamples.AsSpan((l * Stride) + 1, l).CopyTo(products.Row(l - 1));
            coefficients[l - 1] = _ofBoth[l] - _ofSamples[l];
        }

        for (var m = 1; m <= q; m++)
        {
            var row = products.Row(p + m - 1);
            Blas.AddMultiple(_ofBoth.AsSpan((m * Stride) + 1, p), -1, row);
            _ofInnovations.AsSpan((m * Stride) + 1, m).CopyTo(row[p..]);
            coefficients[p + m - 1] = _ofBoth[m * Stride] - _ofInnovations[m];
        }

        for (var i = 0; i < p + q; i++)
        {
            products.Row(i)[i] *= 1 + Ridge;
        }

        if (!products.Factorise())
        {
            return false;
        }

        products.Solve(coefficients);
        return Stabilise(filter.Ar, coefficients.AsSpan(0, p)) && Stabilise(filter.Ma, coefficients.AsSpan(p));
    }

    private static bool Stabilise(Polynomial polynomial, Span<double> coefficients)
    {
        for (var round = 0; round < MostShrinkings; round++)
        {
            if (polynomial.SetCoefficients(coefficients))
            {
                return true;
            }

            for (var j = 0; j < coefficients.Length; j++)
            {
                coefficients[j] *= Math.Pow(Shrinking, j + 1);
            }
        }

        return false;
    }
}
