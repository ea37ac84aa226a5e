using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// Mends Laplace's approximation at a mode with a zero near the unit circle. The likelihood is flat where a zero meets the
/// circle, so the posterior is several times wider than the curvature says, and a chain in that mode would seldom leave it.
/// C's mean and covariance are matched by rounds of importance sampling. A keeps its regression on C.
/// </summary>
internal sealed class ModeWidening(ArmaPrior prior, IArmaLikelihood likelihood)
{
    private const int Draws = 96;
    private const int MostRounds = 4;

    // Each round draws this much wider than the shape that it has, so that it can see how far the posterior reaches.
    private const double Spread = 1.4;

    // The old shape counts as this many draws.
    private const double Memory = 3;

    // A shape is good enough once the weights are worth this share of the draws.
    private const double GoodShare = 0.3;

    // C's log determinant is about this where one real zero is within 0.05 of the circle.
    private const double LeastSharpness = 2.3;

    private readonly ArmaPoint _point = new(prior);

    public static bool IsNeeded(ArmaMode mode) => mode.Filter.Ma.LogDeterminant > LeastSharpness;

    /// <summary>The mode with a better shape, and with the evidence that draws from that shape give.</summary>
    public ArmaMode Widen(ArmaMode mode, RandomStream random)
    {
        var q = mode.Orders.Ma;
        for (var round = 0; round < MostRounds; round++)
        {
            var noises = new double[Draws][];
            var logWeights = new double[Draws];
            for (var i = 0; i < Draws; i++)
            {
                noises[i] = [.. Enumerable.Range(0, q).Select(_ => Spread * random.Normal())];
                logWeights[i] = LogWeight(mode, noises[i]);
            }

            var weights = Array.ConvertAll(LogSpace.Normalise(logWeights), Math.Exp);
            var effective = 1 / weights.Sum(weight => weight * weight);
            if (!double.IsFinite(effective) || Matched(mode.Shape, noises, weights, effective) is not { } shape)
            {
                break;
            }

            mode = mode with { Shape = shape };
            if (effective > GoodShare * Draws)
            {
                break;
            }
        }

        var ofDraws =
            LogSpace.Sum([.. Enumerable.Range(0, Draws).Select(_ => LogWeightOfDraw(mode, random))]) - Math.Log(Draws);
        return mode with { LogEvidence = Math.Max(ofDraws, mode.LogEvidence - 1) };
    }

    // The last coordinates of the whitened shape move C, and A along with it.
    private static NormalApproximation? Matched(
        NormalApproximation shape,
        double[][] noises,
        double[] weights,
        double effective
    )
    {
        var q = noises[0].Length;
        var trust = effective / (effective + Memory);
        double Mean(Func<double[], double> value) =>
            noises.Zip(weights, (noise, weight) => weight * value(noise)).Sum();

        double[] mean = [.. Enumerable.Range(0, q).Select(j => trust * Mean(noise => noise[j]))];
        double Covariance(int j, int k) =>
            (trust * Mean(noise => noise[j] * noise[k]))
            + (j == k ? (1 - trust) * Spread * Spread : 0)
            - (mean[j] * mean[k]);
        return shape.WithLastCoordinates(mean, Covariance);
    }

    private double LogWeight(ArmaMode mode, double[] noise)
    {
        var coefficients = new double[mode.Orders.Total];
        noise.CopyTo(coefficients, mode.Orders.Ar);
        mode.Shape.SolveUpper(coefficients);
        Blas.AddMultiple(mode.Shape.Centre, 1, coefficients);
        var logOfNoise = (-0.5 * Blas.Dot(noise, noise) / (Spread * Spread)) - (noise.Length * Math.Log(Spread));
        return LogPosterior(mode.Orders, coefficients) + mode.Shape.LogVolume - logOfNoise;
    }

    private double LogWeightOfDraw(ArmaMode mode, RandomStream random)
    {
        var coefficients = new double[mode.Orders.Total];
        mode.Shape.DrawStudent(random, coefficients);
        return LogPosterior(mode.Orders, coefficients) - mode.Shape.LogStudent(coefficients);
    }

    private double LogPosterior(Orders orders, double[] coefficients)
    {
        if (!_point.Filter.SetCoefficients(orders, coefficients))
        {
            return double.NegativeInfinity;
        }

        var score = likelihood.Score(_point.Filter);
        _point.Complete(score, Math.Log(score.Variance));
        return _point.LogCollapsed;
    }
}
