using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// A Gaussian likelihood is right about a spectrum's shape under any tails, but too sure of its height. These are the variances
/// that heavy tails add to the log of that height, downwards and upwards.
/// </summary>
internal readonly record struct TailAllowance(double Below, double Above)
{
    // The prior of the degrees of freedom ν is uniform in 1/ν. From 1/2 on there is no variance.
    private const int Freedoms = 24;
    private const double StepOfInverse = 0.02;

    /// <param name="residuals">Whitened.</param>
    /// <param name="check">Of those.</param>
    public static TailAllowance Of(double[] residuals, FitCheck check)
    {
        if (!check.Failed.Contains(Misfit.Tails))
        {
            return default;
        }

        // The log of a mean square has variance (κ − 1)/n, not 2/n.
        var n = residuals.Length;
        var ofKurtosis = Math.Max(check.Kurtosis - 3, 0) / n;
        var mean = residuals.Average();
        var isSymmetric = Math.Abs(residuals.Count(residual => residual > mean) - (0.5 * n)) < 1.5 * Math.Sqrt(n);
        var ofStudent = isSymmetric ? Math.Max(HighestLogRatio(residuals), 0) / Estimate.Deviations95 : 0;
        return new(ofKurtosis, Math.Max(ofKurtosis, ofStudent * ofStudent));
    }

    /// <summary>The end of a 95% interval of a log, once the allowance on its side is added as an independent normal error.</summary>
    public double Widened(double median, double end) =>
        (end > median ? Above : Below) is > 0 and var variance && end != median
            ? median
                + Math.CopySign(
                    Math.Sqrt(Math.Pow(end - median, 2) + (Estimate.Deviations95 * Estimate.Deviations95 * variance)),
                    end - median
                )
            : end;

    // Most samples lack the rare values that make up much of the variance, and so understate their kurtosis too. Student's likelihood
    // infers those from the bulk. This is the top of its 95% interval for the log of the variance over the mean square.
    private static double HighestLogRatio(double[] residuals)
    {
        var n = residuals.Length;
        var meanSquare = Blas.Dot(residuals, residuals) / n;
        var squares = Array.ConvertAll(residuals, residual => residual * residual / meanSquare);
        List<(double LogLikelihood, double LogRatio, double Variance)> fits = [];
        double scale = 1;
        for (var i = 0; i < Freedoms; i++)
        {
            var freedom = 1 / ((i + 0.5) * StepOfInverse);
            (scale, var logLikelihood) = Tails.Student(squares, freedom, scale);
            fits.Add((logLikelihood, Math.Log(scale * freedom / (freedom - 2)), 2 * (freedom + 3) / (freedom * n)));
        }

        var weights = Array.ConvertAll(LogSpace.Normalise(fits.Select(fit => fit.LogLikelihood)), Math.Exp);
        var middle = fits.Zip(weights, (fit, weight) => weight * fit.LogRatio).Sum();
        var variance = fits.Zip(weights, (fit, weight) => weight * (Math.Pow(fit.LogRatio - middle, 2) + fit.Variance))
            .Sum();
        return middle + (Estimate.Deviations95 * Math.Sqrt(variance));
    }
}
