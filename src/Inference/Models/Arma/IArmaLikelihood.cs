using MathNet.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>What a filter leaves of a segment. The likelihood at any σ² follows from it at no further cost.</summary>
/// <param name="Length">The number of samples, n, missing ones included.</param>
/// <param name="LogDeterminant">Of the covariance when σ² = 1.</param>
/// <param name="SumOfSquares">Of the innovations, about the best mean.</param>
/// <param name="Mean">That mean.</param>
/// <param name="MeanInformation">Its precision when σ² = 1. It is infinite under Whittle, which takes the mean as measured.</param>
internal readonly record struct ArmaScore(
    int Length,
    double LogDeterminant,
    double SumOfSquares,
    double Mean,
    double MeanInformation
)
{
    /// <summary>Of a filter that is beyond the likelihood's reach.</summary>
    public static ArmaScore None => default;

    /// <summary>How many of the samples are integrated out.</summary>
    public int Missing { get; init; }

    /// <summary>The part of <see cref="LogDeterminant"/> that a complete series would not have. It grows with the gaps, so a search for the mode must count it.</summary>
    public double LogDeterminantOfGaps { get; init; }

    public int Observed => Length - Missing;

    public bool IsUsable => SumOfSquares > 0 && double.IsFinite(SumOfSquares + LogDeterminant);

    /// <summary>The best σ².</summary>
    public double Variance => SumOfSquares / (Observed - 1);

    private double Shape => 0.5 * (Observed - 1);

    /// <summary>With the segment's level integrated out.</summary>
    public double LogLikelihood(double logVariance)
    {
        var precision = Math.Exp(-logVariance);
        var ofSample = Math.Log(2 * Math.PI) + logVariance;
        var aboutMean = -0.5 * ((Observed * ofSample) + LogDeterminant + (SumOfSquares * precision));
        return double.IsFinite(MeanInformation)
            ? new Level(Mean, aboutMean, Score: 0, MeanInformation * precision).LogMarginal
            : aboutMean + (0.5 * ofSample) + Level.LogPrior(Mean);
    }

    /// <summary>The segment's level, from its conditional posterior under the exact likelihood.</summary>
    public double DrawMean(double logVariance, RandomStream random) =>
        new Level(Mean, 0, Score: 0, MeanInformation * Math.Exp(-logVariance)).Draw(random);

    /// <summary>log σ² from an inverse gamma that is all but its conditional posterior.</summary>
    public double DrawLogVariance(RandomStream random) => Math.Log(0.5 * SumOfSquares / random.Gamma(Shape));

    /// <summary>The log density of that draw.</summary>
    public double LogProposal(double logVariance)
    {
        var logGamma = Math.Log(0.5 * SumOfSquares) - logVariance;
        return (Shape * logGamma) - Math.Exp(logGamma) - SpecialFunctions.GammaLn(Shape);
    }
}

/// <summary>The likelihood of some samples as a function of an ARMA filter. An instance is a reusable buffer.</summary>
internal interface IArmaLikelihood
{
    int Length { get; }

    /// <summary>How many of the samples are integrated out.</summary>
    int Missing => 0;

    /// <summary>Whether these samples have <see cref="Complete"/>.</summary>
    bool CanComplete => false;

    void Bind(ReadOnlySpan<double> samples);

    /// <summary>The same, for samples that lie at this place in the series, where it may have gaps.</summary>
    void Bind(ReadOnlySpan<double> samples, Extent extent) => Bind(samples);

    /// <summary>The exact likelihood of these samples, with any missing ones drawn given an autoregression and its mean. Null if that fails.</summary>
    ExactArmaLikelihood? Complete(ArmaPoint point, double mean, RandomStream random) => null;

    ArmaScore Score(ArmaFilter filter);

    /// <summary>
    /// Scores the filter, and expands half the sum of squares in the coefficients a_1..a_p, c_1..c_q: its gradient, and
    /// its Hessian or Gauss and Newton's stand-in. Only the stand-in is sure to be positive definite. They only steer
    /// proposals, so they need not be exact.
    /// </summary>
    ArmaScore Expand(ArmaFilter filter, Span<double> gradient, NormalApproximation curvature, bool mustBePositive);

    /// <summary>
    /// With the filter's C held, the sum of squares is nearly Σ a_l a_m D_lm over the terms of any A up to order 8. This writes
    /// D, a row of 9 for each lag from 0, and is false if it cannot. It only steers proposals.
    /// </summary>
    bool ProductsGivenZeros(ArmaFilter filter, Span<double> products);
}
