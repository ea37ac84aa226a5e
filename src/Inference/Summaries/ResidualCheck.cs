using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Tests whether residuals are independent and Gaussian.</summary>
internal static class ResidualCheck
{
    private const double Significance = 0.001;
    private const int MostLags = 100;
    private const int NearLags = 24;
    private const int QuantilesShown = 25;
    private const int MostParts = 32;
    private const int FewestInAPart = 10;

    // One huge residual must not hide how the others cluster, nor pass for a correlation.
    private const double LargestSize = 3;

    /// <param name="residuals">In order.</param>
    /// <param name="mostCounted">Uneven power is judged as if there were no more residuals than this.</param>
    public static FitCheck Of(double[] residuals, int mostCounted = int.MaxValue)
    {
        var n = residuals.Length;
        var (mean, deviation) = (residuals.Mean(), residuals.PopulationStandardDeviation());
        var scores = Array.ConvertAll(residuals, residual => deviation > 0 ? (residual - mean) / deviation : 0);
        var skewness = scores.Average(score => score * score * score);
        var kurtosis = scores.Average(score => score * score * score * score);

        var lags = Math.Clamp(n / 4, 1, MostLags);
        var clipped = Array.ConvertAll(scores, score => Math.Clamp(score, -LargestSize, LargestSize));
        var correlations = Autocorrelations.Of(clipped, lags);
        var ofSizes = Autocorrelations.Of(Array.ConvertAll(clipped, Math.Abs), lags);

        var counted = Math.Min(n, mostCounted);
        var pValues = new Dictionary<Misfit, double>
        {
            [Misfit.Correlation] = Portmanteau(correlations, n),
            [Misfit.Tails] = Either(Above(KurtosisScore(kurtosis, n)), 2 * Above(Math.Abs(SkewnessScore(skewness, n)))),
            [Misfit.UnevenPower] = Either(Clustering(ofSizes, counted), Portmanteau(ofSizes, counted)),
        };
        var normal = Generate.LinearSpaced(
            QuantilesShown,
            Normal.InvCDF(0, 1, 0.5 / n),
            Normal.InvCDF(0, 1, 1 - (0.5 / n))
        );
        double[] sorted = [.. scores.Order()];
        return new FitCheck
        {
            Failed = [.. pValues.Keys.Where(misfit => pValues[misfit] < Significance).Order()],
            CorrelationP = Math.Round(pValues[Misfit.Correlation], 6),
            TailsP = Math.Round(pValues[Misfit.Tails], 6),
            UnevenPowerP = Math.Round(pValues[Misfit.UnevenPower], 6),
            Kurtosis = Math.Round(kurtosis, 3),
            Skewness = Math.Round(skewness, 3),
            Count = n,
            Autocorrelation = Rounded(correlations.Skip(1)),
            NormalQuantile = Rounded(normal),
            Quantile = Rounded(
                normal.Select(z =>
                    SortedArrayStatistics.QuantileCustom(sorted, Normal.CDF(0, 1, z), QuantileDefinition.Hazen)
                )
            ),
            Power = Rounded(Powers(scores)),
        };
    }

    /// <summary>The check with that of each octave's power, by the slowest cosines in the roots of its sizes, which are nearly normal.</summary>
    public static FitCheck WithBands(FitCheck check, double[] residuals)
    {
        const int Cosines = 4;
        var (mean, deviation) = (residuals.Mean(), residuals.PopulationStandardDeviation());
        var octaves =
            deviation > 0 ? Octave.Of(Array.ConvertAll(residuals, residual => (residual - mean) / deviation), 0.5) : [];
        static double PValue(Octave octave)
        {
            var roots = Array.ConvertAll(octave.Samples, sample => Math.Sqrt(Math.Abs(sample)));
            Blas.Centre(roots, roots);
            double Along(int k) => roots.Select((root, t) => root * CurveTerm.Slow(k, (t + 0.5) / roots.Length)).Sum();
            var statistic =
                Enumerable.Range(1, Cosines).Sum(k => Math.Pow(Along(k), 2)) / (Blas.Dot(roots, roots) + 1e-300);
            return SpecialFunctions.GammaUpperRegularized(0.5 * Cosines, 0.5 * statistic);
        }

        if (octaves.Count == 0)
        {
            return check;
        }

        var p = Math.Min(1, octaves.Count * octaves.Min(PValue));
        var fails = p < Significance && !check.Failed.Contains(Misfit.UnevenPower);
        return check with
        {
            UnevenBandP = Math.Round(p, 6),
            Failed = fails ? [.. check.Failed, Misfit.UnevenBand] : check.Failed,
        };
    }

    /// <summary>Anscombe and Glynn's transformation, which is standard normal for n Gaussian values.</summary>
    public static double KurtosisScore(double kurtosis, double n)
    {
        var variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) * (n + 1) * (n + 3) * (n + 5));
        var standardised = (kurtosis - (3 * (n - 1) / (n + 1))) / Math.Sqrt(variance);
        var skew =
            6
            * ((n * n) - (5 * n) + 2)
            / ((n + 7) * (n + 9))
            * Math.Sqrt(6 * (n + 3) * (n + 5) / (n * (n - 2) * (n - 3)));
        var shape = 6 + (8 / skew * ((2 / skew) + Math.Sqrt(1 + (4 / (skew * skew)))));
        var denominator = 1 + (standardised * Math.Sqrt(2 / (shape - 4)));
        return denominator > 0
            ? (1 - (2 / (9 * shape)) - Math.Cbrt((1 - (2 / shape)) / denominator)) / Math.Sqrt(2 / (9 * shape))
            : double.NegativeInfinity;
    }

    /// <summary>D'Agostino's transformation, which is standard normal for n Gaussian values.</summary>
    public static double SkewnessScore(double skewness, double n)
    {
        var standardised = skewness * Math.Sqrt((n + 1) * (n + 3) / (6 * (n - 2)));
        var kurtosis = 3 * ((n * n) + (27 * n) - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9));
        var squaredWidth = Math.Sqrt(2 * (kurtosis - 1)) - 1;
        return Math.Asinh(standardised * Math.Sqrt(0.5 * (squaredWidth - 1))) / Math.Sqrt(0.5 * Math.Log(squaredWidth));
    }

    // Over many lags the statistic varies more than χ² does, so it is referred to a gamma of its own mean and variance.
    private static double Portmanteau(double[] correlations, int n)
    {
        var lags = correlations.Length - 1;
        var scale = 2 * (1 + (2.0 * lags / n));
        return SpecialFunctions.GammaUpperRegularized(lags / scale, Autocorrelations.LjungBox(correlations, n) / scale);
    }

    // 1 + 2 Σρ estimates the spectrum at zero, and is nearly a gamma of mean 1 and variance 4·lags/n.
    private static double Clustering(double[] correlations, int n)
    {
        var lags = Math.Min(correlations.Length - 1, NearLags);
        var shape = 0.25 * n / lags;
        var atZero = 1 + (2 * Blas.Sum(correlations.AsSpan(1, lags)));
        return SpecialFunctions.GammaUpperRegularized(shape, shape * Math.Max(atZero, 0));
    }

    private static double Above(double score) => Normal.CDF(0, 1, -score);

    // Bonferroni's bound.
    private static double Either(double first, double second) => Math.Min(1, 2 * Math.Min(first, second));

    private static IEnumerable<double> Powers(double[] scores)
    {
        var parts = Math.Clamp(scores.Length / FewestInAPart, 1, MostParts);
        int Edge(int part) => (int)((long)part * scores.Length / parts);
        return Enumerable
            .Range(0, parts)
            .Select(part => scores[Edge(part)..Edge(part + 1)].Average(score => score * score));
    }

    private static double[] Rounded(IEnumerable<double> values) => [.. values.Select(value => Math.Round(value, 3))];
}
