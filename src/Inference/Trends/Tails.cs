using MathNet.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Trends;

/// <summary>
/// Student's t as a Gaussian whose precision is multiplied by a weight w at each sample. With ν degrees of freedom,
/// <code>
///   log t(e) = max over w of  log N(e; 0, σ²/w) + (ν/2)(log w − w) + c(ν),      reached at w = (ν + 1)/(ν + e²/σ²)
/// </code>
/// </summary>
internal sealed class Tails
{
    // The prior log odds against each kind of heavy tail.
    private const double Cost = 1;

    private Tails(double freedom, double[]? weights, double[] values)
    {
        Freedom = freedom;
        Weights = weights;
        if (weights is null)
        {
            return;
        }

        var (product, sum, count) = (new LogProduct(), 0.0, 0);
        for (var t = 0; t < weights.Length; t++)
        {
            if (!double.IsNaN(values[t]))
            {
                product.Multiply(weights[t]);
                sum += weights[t];
                count++;
            }
        }

        var constant = LogConstant(freedom) - (0.5 * (freedom + 1) * (Math.Log(1 + (1 / freedom)) - 1));
        LogPrior = (count * constant) + (0.5 * freedom * (product.Value - sum)) - Cost;
    }

    public static Tails Gaussian { get; } = new(double.PositiveInfinity, null, []);

    /// <summary>The degrees of freedom that are tried beside the Gaussian.</summary>
    public static double[] Freedoms { get; } = [3, 6];

    public double Freedom { get; }

    /// <summary>Null for the Gaussian.</summary>
    public double[]? Weights { get; }

    /// <summary>What turns the weighted Gaussian log likelihood into Student's.</summary>
    public double LogPrior { get; }

    /// <summary>The log of Student's density at 0, over the Gaussian's.</summary>
    public static double LogConstant(double freedom) =>
        SpecialFunctions.GammaLn(0.5 * (freedom + 1))
        - SpecialFunctions.GammaLn(0.5 * freedom)
        - (0.5 * Math.Log(0.5 * freedom));

    /// <summary>The squared scale of Student's t, by a few steps of expectation-maximisation from a guess; and the log likelihood there.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Lanes.Hot)]
    public static (double Scale, double LogLikelihood) Student(double[] squares, double freedom, double scale)
    {
        const int Steps = 4;
        for (var step = 0; step < Steps; step++)
        {
            double total = 0;
            double weights = 0;
            foreach (var square in squares)
            {
                var weight = 1 / ((freedom * scale) + square);
                total += weight * square;
                weights += weight;
            }

            scale = Math.Max(total / weights, 1e-30);
        }

        var product = new LogProduct();
        foreach (var square in squares)
        {
            product.Multiply(1 + (square / (freedom * scale)));
        }

        return (
            scale,
            (squares.Length * (LogConstant(freedom) - (0.5 * Math.Log(scale)))) - (0.5 * (freedom + 1) * product.Value)
        );
    }

    /// <summary>The likeliest tails and variance.</summary>
    /// <param name="squares">Each innovation's expected square, over the variance so far.</param>
    /// <param name="values">The series, for its gaps.</param>
    /// <returns>The tails, and the factor by which the variance changes.</returns>
    [System.Runtime.CompilerServices.MethodImpl(Lanes.Hot)]
    public static (Tails Tails, double Factor) Fit(double[] squares, double[] values)
    {
        var observed = Array.Exists(values, double.IsNaN)
            ? [.. squares.Where((_, t) => !double.IsNaN(values[t]))]
            : squares;
        var n = observed.Length;
        var plain = Math.Max(Blas.Sum(observed) / n, 1e-30);
        var best = (Freedom: double.PositiveInfinity, Scale: plain, LogLikelihood: -0.5 * n * (Math.Log(plain) + 1));
        foreach (var freedom in Freedoms)
        {
            var (scale, logLikelihood) = Student(observed, freedom, Math.Min(plain, 1));
            logLikelihood -= Cost;
            best = logLikelihood > best.LogLikelihood ? (freedom, scale, logLikelihood) : best;
        }

        if (double.IsInfinity(best.Freedom))
        {
            return (Gaussian, plain);
        }

        var fitted = new double[squares.Length];
        for (var t = 0; t < fitted.Length; t++)
        {
            fitted[t] = double.IsNaN(values[t]) ? 1 : (best.Freedom + 1) / (best.Freedom + (squares[t] / best.Scale));
        }

        return (new Tails(best.Freedom, fitted, values), best.Scale);
    }

    public Tails Within(Range range, double[] values) =>
        Weights is null ? this : new Tails(Freedom, Weights[range], values);

    /// <summary>With an ordinary weight on each innovation of more than so many deviations. Null if there is none.</summary>
    public Tails? WithoutJumps(double deviations, double[] values)
    {
        var least = (Freedom + 1) / (Freedom + (deviations * deviations));
        return Weights?.Min() < least
            ? new Tails(Freedom, Array.ConvertAll(Weights, weight => weight < least ? 1 : weight), values)
            : null;
    }

    /// <summary>With ordinary weights on some samples.</summary>
    public Tails Forgetting(Range range, double[] values)
    {
        if (Weights is null)
        {
            return this;
        }

        double[] weights = [.. Weights];
        weights.AsSpan(range).Fill(1);
        return new Tails(Freedom, weights, values);
    }
}
