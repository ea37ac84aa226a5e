using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Drift;

/// <summary>One pair of orders, fitted to a <see cref="NoiseWindow"/>.</summary>
/// <param name="Model">With the tails that suit it.</param>
/// <param name="Fit">Its curves.</param>
/// <param name="LogEvidence">With the prior of its orders and tails.</param>
internal sealed record NoiseFit(MovingArma Model, CurveFit Fit, double LogEvidence)
{
    public Orders Orders => Model.Orders;

    /// <summary>Each sample's innovation over its scale. NaN where it is missing.</summary>
    public double[] Scores() =>
        [
            .. Model
                .Innovations(Fit.Curves)
                .Scores.Zip(Model.Samples, (score, sample) => double.IsNaN(sample) ? sample : score),
        ];

    /// <summary>Heavy tails make the innovations' deviation larger than their scale, and less sure. Both are in the logarithm.</summary>
    public (double LogDeviation, double Doubt) Tails()
    {
        if (!double.IsFinite(Model.Freedom))
        {
            return (0, 0);
        }

        double[] squares = [.. Scores().Where(double.IsFinite).Select(score => score * score)];
        var variance = squares.Average() + 1e-300;
        var kurtosis = squares.Average(square => Math.Pow(square / variance, 2));
        return (0.5 * Math.Log(variance), 0.5 * Math.Sqrt(Math.Max(kurtosis - 3, 0) / squares.Length));
    }

    public static double Total(IEnumerable<NoiseFit> fits) =>
        LogSpace.Sum([double.NegativeInfinity, .. fits.Select(fit => fit.LogEvidence)]);

    /// <summary>The place among other orders of one of this fit's curves; -1 if it has none there.</summary>
    public static int Place(int curve, Orders from, Orders to) =>
        curve <= from.Ar ? (curve <= to.Ar ? curve : -1) : (curve - from.Ar <= to.Ma ? to.Ar + curve - from.Ar : -1);
}
