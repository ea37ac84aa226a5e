using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>The maximum of the hyperparameters' approximate posterior, with what the sampler builds on it. It depends on the data alone.</summary>
/// <param name="Theta">The log hyperparameters there.</param>
/// <param name="Spread">A square root of the posterior covariance that the curvature there implies.</param>
/// <param name="Data">The Gaussian stand-in for the likelihood, around the best curve there.</param>
/// <param name="Modes">A rough copy of the whole posterior, with a part for each local maximum found.</param>
internal sealed record HyperparameterMode(double[] Theta, double[,] Spread, PseudoData Data, NormalMixture Modes)
{
    /// <summary>Alternates between the best θ for the stand-in and the best curve for θ.</summary>
    public static HyperparameterMode Find(ConditionedProcess process, KnotLikelihood likelihood)
    {
        var curve = likelihood.Guess();
        var data = likelihood.Expand(curve, 0);

        // A kernel may have a smooth mode and a rough one, and in a sum either term may carry the detail.
        double[] Start(double first, double second) =>
            [
                .. process.Hyperparameters.Select(
                    (prior, i) =>
                        Math.Log(prior.Median)
                        + ((i < 2 ? first : second) * prior.LogSd * (prior.Name == "length_scale" ? -1 : 1))
                ),
            ];
        double[][] starts = [Start(-1, 1.2), Start(1.2, -1), Start(0.5, 0.5)];

        var theta = starts[^1];
        for (var round = 0; round < 3; round++)
        {
            theta = (round == 1 ? starts : [])
                .Prepend(theta)
                .Select(start => Maximise(process, data, start))
                .MaxBy(found => process.Condition(found, data))!;
            data = FitCurve(process, likelihood, theta, ref curve);
        }

        process.Condition(theta, data);
        data = likelihood.Expand(curve, 0.5 * process.EffectiveParameters / likelihood.Frequencies);
        return new(
            theta,
            SpreadAt(process, data, theta).ToArray(),
            data,
            Mixture(process, data, [theta, .. starts.Select(start => Maximise(process, data, start))])
        );
    }

    // Each maximum gets its Laplace approximation, a little widened, and a much wider one for the skewed tails.
    private static NormalMixture Mixture(ConditionedProcess process, PseudoData data, double[][] maxima)
    {
        var modes = maxima
            .Select(theta =>
                (Theta: theta, Spread: SpreadAt(process, data, theta), Height: process.Condition(theta, data))
            )
            .ToList();
        double[] masses =
        [
            .. modes.Select(mode =>
                Math.Exp(mode.Height - modes.Max(other => other.Height)) * Math.Abs(mode.Spread.Determinant())
            ),
        ];
        return new([
            .. modes
                .Zip(masses, (mode, mass) => (mode, Weight: Math.Sqrt(mass / masses.Max()) + 0.02))
                .SelectMany(part =>
                    new[]
                    {
                        (3 * part.Weight, part.mode.Theta, 1.1 * part.mode.Spread),
                        (part.Weight, part.mode.Theta, 1.8 * part.mode.Spread),
                    }
                ),
        ]);
    }

    private static double[] Maximise(ConditionedProcess process, PseudoData data, double[] start)
    {
        var (best, highest) = (start, process.Condition(start, data));
        var objective = ObjectiveFunction.Value(point =>
        {
            var value = process.Condition(point.ToArray(), data);
            (best, highest) = value > highest ? (point.ToArray(), value) : (best, highest);
            return double.IsFinite(value) ? -value : 1e300;
        });
        try
        {
            NelderMeadSimplex.Minimum(
                objective,
                Vector<double>.Build.DenseOfArray(start),
                Vector<double>.Build.Dense(start.Length, 0.5),
                1e-6,
                60 * start.Length
            );
        }
        catch (MaximumIterationsException)
        {
            // The best point so far is good enough to start a chain from.
        }

        return best;
    }

    // Newton's method, with each step limited so that a poor start cannot overshoot into overflow.
    private static PseudoData FitCurve(
        ConditionedProcess process,
        KnotLikelihood likelihood,
        double[] theta,
        ref double[] curve
    )
    {
        double[] next = new double[process.CurveLength],
            noNoise = new double[2 * process.CurveLength];
        var data = likelihood.Expand(curve, 0);
        for (
            var (round, change) = (0, 1.0);
            round < 60 && change > 0.01 && double.IsFinite(process.Condition(theta, data)) && process.PrepareDraws();
            round++
        )
        {
            process.Curve(noNoise, next);
            change = curve.Zip(next, (before, after) => Math.Abs(after - before)).Max();
            var length = Math.Min(1, 2 / change);
            curve = [.. curve.Zip(next, (before, after) => double.Lerp(before, after, length))];
            data = likelihood.Expand(curve, 0);
        }

        return data;
    }

    // Finite differences. No direction is allowed to be wider than the prior.
    private static Matrix<double> SpreadAt(ConditionedProcess process, PseudoData data, double[] theta)
    {
        const double Step = 0.05;
        double At(int i, int di, int j, int dj) =>
            process.Condition(
                [.. theta.Select((value, k) => value + (Step * ((k == i ? di : 0) + (k == j ? dj : 0))))],
                data
            );

        var curvature = Matrix<double>.Build.Dense(theta.Length, theta.Length, (i, j) =>
            (At(i, 1, j, -1) + At(i, -1, j, 1) - At(i, 1, j, 1) - At(i, -1, j, -1)) / (4 * Step * Step) is var value
            && double.IsFinite(value)
                ? value
                : 0
        );
        var eigen = (0.5 * (curvature + curvature.Transpose())).Evd(Symmetricity.Symmetric);
        return eigen.EigenVectors
            * Matrix<double>.Build.DenseOfDiagonalArray([
                .. eigen.EigenValues.Select(value => 1 / Math.Sqrt(Math.Max(value.Real, 0.5))),
            ]);
    }
}
