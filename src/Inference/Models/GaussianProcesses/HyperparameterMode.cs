using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>The maximum of the hyperparameters' approximate posterior, with what the sampler builds on it. It depends on the data alone.</summary>
/// <param name="Theta">The log hyperparameters there.</param>
/// <param name="Spread">A square root of the posterior covariance that the curvature there implies.</param>
/// <param name="Data">The Gaussian stand-in for the likelihood, around the best curve there.</param>
/// <param name="Modes">A rough copy of the whole posterior, with a part for each local maximum found.</param>
internal sealed record HyperparameterMode(double[] Theta, double[,] Spread, PseudoData Data, MultivariateMixture Modes)
{
    private const int Rounds = 3;
    private const int RoundOfAllStarts = 1;

    // The simplex search. It cannot compare infinities, so an impossible θ costs a very large number.
    private const double SimplexSize = 0.5;
    private const double SimplexTolerance = 1e-6;
    private const int SimplexIterationsPerDimension = 60;
    private const double CostOfImpossible = 1e300;

    // Newton's method for the curve. Changes are in log PSD, at the knot that changes most.
    private const int MostNewtonSteps = 60;
    private const double SettledChange = 0.01;
    private const double LargestChange = 2;

    // The mixture. Each maximum has a core and a tail, and even a low one is proposed now and then.
    private const double LeastWeight = 0.02;
    private const double CoreToTailWeight = 3;
    private const double CoreWidening = 1.1;
    private const double TailWidening = 1.8;

    // No direction is allowed to be wider than the prior.
    private const double LeastCurvature = 0.5;

    /// <summary>Alternates between the best θ for the stand-in and the best curve for θ.</summary>
    public static HyperparameterMode Find(ConditionedProcess process, KnotLikelihood likelihood)
    {
        var curve = likelihood.Guess();
        var data = likelihood.Expand(curve, shift: 0);

        // A kernel may have a smooth mode and a rough one, and in a sum either term may carry the detail.
        double[][] starts = [Start(process, -1, 1.2), Start(process, 1.2, -1), Start(process, 0.5, 0.5)];

        var theta = starts[^1];
        for (var round = 0; round < Rounds; round++)
        {
            double[][] tried = round == RoundOfAllStarts ? [theta, .. starts] : [theta];
            theta = tried
                .Select(start => Maximise(process, data, start))
                .MaxBy(found => process.Condition(found, data))!;
            data = FitCurve(process, likelihood, theta, ref curve);
        }

        process.Condition(theta, data);
        var modeToMean = 0.5 * process.EffectiveParameters / likelihood.Frequencies;
        data = likelihood.Expand(curve, modeToMean);
        var spread = SpreadAt(process, data, theta).ToArray();
        double[][] maxima = [theta, .. starts.Select(start => Maximise(process, data, start))];
        return new HyperparameterMode(theta, spread, data, Mixture(process, data, maxima));
    }

    // A θ that is so many prior deviations rougher than the median: in its first two entries, and in the rest.
    private static double[] Start(ConditionedProcess process, double first, double rest)
    {
        var theta = new double[process.Hyperparameters.Length];
        for (var i = 0; i < theta.Length; i++)
        {
            var prior = process.Hyperparameters[i];
            var deviations = i < 2 ? first : rest;
            var towardsRough = prior.Name == "length_scale" ? -1 : 1;
            theta[i] = Math.Log(prior.Median) + (deviations * prior.LogSd * towardsRough);
        }

        return theta;
    }

    // Each maximum gets its Laplace approximation, a little widened, and a much wider one for the skewed tails.
    private static MultivariateMixture Mixture(ConditionedProcess process, PseudoData data, double[][] maxima)
    {
        var spreads = Array.ConvertAll(maxima, theta => SpreadAt(process, data, theta));
        var heights = Array.ConvertAll(maxima, theta => process.Condition(theta, data));
        var masses = new double[maxima.Length];
        for (var i = 0; i < maxima.Length; i++)
        {
            masses[i] = Math.Exp(heights[i] - heights.Max()) * Math.Abs(spreads[i].Determinant());
        }

        List<(double Weight, double[] Mean, Matrix<double> Root)> parts = [];
        for (var i = 0; i < maxima.Length; i++)
        {
            var weight = Math.Sqrt(masses[i] / masses.Max()) + LeastWeight;
            parts.Add((CoreToTailWeight * weight, maxima[i], CoreWidening * spreads[i]));
            parts.Add((weight, maxima[i], TailWidening * spreads[i]));
        }

        return new MultivariateMixture(parts);
    }

    private static double[] Maximise(ConditionedProcess process, PseudoData data, double[] start)
    {
        var best = start;
        var highest = process.Condition(start, data);
        var objective = ObjectiveFunction.Value(point =>
        {
            var value = process.Condition(point.ToArray(), data);
            if (value > highest)
            {
                best = point.ToArray();
                highest = value;
            }

            return double.IsFinite(value) ? -value : CostOfImpossible;
        });
        try
        {
            NelderMeadSimplex.Minimum(
                objective,
                Vector<double>.Build.DenseOfArray(start),
                Vector<double>.Build.Dense(start.Length, SimplexSize),
                SimplexTolerance,
                SimplexIterationsPerDimension * start.Length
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
        var next = new double[process.CurveLength];
        var noNoise = new double[2 * process.CurveLength];
        var data = likelihood.Expand(curve, shift: 0);
        var change = double.PositiveInfinity;
        for (var step = 0; step < MostNewtonSteps && change > SettledChange; step++)
        {
            if (!double.IsFinite(process.Condition(theta, data)) || !process.PrepareDraws())
            {
                break;
            }

            process.Curve(noNoise, next);
            change = curve.Zip(next, (before, after) => Math.Abs(after - before)).Max();
            var length = Math.Min(1, LargestChange / change);
            curve = [.. curve.Zip(next, (before, after) => double.Lerp(before, after, length))];
            data = likelihood.Expand(curve, shift: 0);
        }

        return data;
    }

    // The curvature comes from finite differences.
    private static Matrix<double> SpreadAt(ConditionedProcess process, PseudoData data, double[] theta)
    {
        const double Step = 0.05;

        // The log posterior di steps along axis i and dj steps along axis j.
        double At(int i, int di, int j, int dj)
        {
            var steps = new int[theta.Length];
            steps[i] += di;
            steps[j] += dj;
            return process.Condition([.. theta.Select((value, k) => value + (Step * steps[k]))], data);
        }

        double Curvature(int i, int j)
        {
            var value = (At(i, 1, j, -1) + At(i, -1, j, 1) - At(i, 1, j, 1) - At(i, -1, j, -1)) / (4 * Step * Step);
            return double.IsFinite(value) ? value : 0;
        }

        var curvature = Matrix<double>.Build.Dense(theta.Length, theta.Length, Curvature);
        var eigen = (0.5 * (curvature + curvature.Transpose())).Evd(Symmetricity.Symmetric);
        double[] deviations =
        [
            .. eigen.EigenValues.Select(value => 1 / Math.Sqrt(Math.Max(value.Real, LeastCurvature))),
        ];
        return eigen.EigenVectors * Matrix<double>.Build.DenseOfDiagonalArray(deviations);
    }
}
