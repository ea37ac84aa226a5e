using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// Adds to a filter the bump or notch that its residuals ask for most: poles with zeros beside them. Such a feature
/// changes every coefficient of both polynomials, so a step to a neighbouring order seldom finds it.
/// </summary>
/// <remarks>
/// Poles at r·exp(±iω), with zeros δ further in, give the residuals the autocorrelation δ·g_k, where g_k is
/// 2r^(k−1) cos kω, or half that for one real pole. Regressing their autocorrelations on g estimates δ and the gain in
/// log likelihood.
/// </remarks>
internal sealed class PoleZeroInsertion
{
    private const int MostLags = 96;
    private const int Angles = 128;

    // In nats. A pole and a zero cost far more than this, so a smaller gain cannot matter.
    private const double LeastGainARoot = 1;

    private static readonly double[] s_radii = [0.8, 0.9, 0.97];

    private readonly ArmaFilter _filter;
    private readonly int _length;

    // Entry k − 1 is for lag k.
    private readonly double[] _correlations;

    public PoleZeroInsertion(ArmaFilter filter, ReadOnlySpan<double> samples)
    {
        _filter = filter;
        _length = samples.Length;
        var residuals = Residuals(filter, samples);
        var total = Blas.Dot(residuals, residuals);
        _correlations = new double[Math.Min(MostLags, residuals.Length / 2)];
        for (var lag = 1; lag <= _correlations.Length; lag++)
        {
            _correlations[lag - 1] = Blas.Dot(residuals.AsSpan(lag), residuals.AsSpan(..^lag)) / total;
        }
    }

    /// <summary>Adds one real pole and zero, or a pair of each. False if the residuals ask for nothing.</summary>
    public bool Add(int roots, ArmaFilter extended)
    {
        var best = (Gain: 0.0, Angle: 0.0, Radius: 0.0, Gap: 0.0);
        var steps = roots == 1 ? [0, Angles] : Enumerable.Range(1, Angles - 1);
        foreach (var angle in steps.Select(step => Math.PI * step / Angles))
        {
            foreach (var radius in s_radii)
            {
                var (gap, gain) = Regress(roots, angle, radius);
                if (gain > best.Gain)
                {
                    best = (gain, angle, radius, gap);
                }
            }
        }

        var poles = Factor(roots, best.Radius + Math.Min(0, best.Gap), best.Angle);
        var zeros = Factor(roots, best.Radius - Math.Max(0, best.Gap), best.Angle);
        return best.Gain > roots * LeastGainARoot
            && extended.Ar.SetCoefficients(Multiply(_filter.Ar.Terms, poles).AsSpan(1))
            && extended.Ma.SetCoefficients(Multiply(_filter.Ma.Terms, zeros).AsSpan(1));
    }

    public static double[] Residuals(ArmaFilter filter, ReadOnlySpan<double> samples)
    {
        var centred = new double[samples.Length];
        Blas.Centre(samples, centred);
        var order = filter.Ar.Order;
        var residuals = new double[samples.Length - order];
        for (var lag = 0; lag <= order; lag++)
        {
            Blas.AddMultiple(centred.AsSpan(order - lag, residuals.Length), filter.Ar.Terms[lag], residuals);
        }

        filter.DivideByMa(residuals);
        return residuals;
    }

    private static double[] Factor(int roots, double radius, double angle) =>
        roots == 1 ? [1, -radius * Math.Cos(angle)] : [1, -2 * radius * Math.Cos(angle), radius * radius];

    private static double[] Multiply(ReadOnlySpan<double> terms, double[] factor)
    {
        var product = new double[terms.Length + factor.Length - 1];
        for (var power = 0; power < factor.Length; power++)
        {
            Blas.AddMultiple(terms, factor[power], product.AsSpan(power));
        }

        return product;
    }

    private (double Gap, double Gain) Regress(int roots, double angle, double radius)
    {
        var cosine = Math.Cos(angle);
        var (previous, current) = (roots / radius, roots * cosine);
        double product = 0;
        double squares = 0;
        foreach (var correlation in _correlations)
        {
            product += correlation * current;
            squares += current * current;
            (previous, current) = (current, (2 * radius * cosine * current) - (radius * radius * previous));
        }

        return (product / squares, 0.5 * _length * product * product / squares);
    }
}
