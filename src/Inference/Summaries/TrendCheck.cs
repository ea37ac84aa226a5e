using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Tells a trend or a random walk from the steps that a fit has found.</summary>
internal static class TrendCheck
{
    private const double MostExplained = 0.3;

    // Between true steps the slope is 0, and within the pieces of a chopped trend it is the whole series' slope.
    private const double MostSlopeBetweenSteps = 1.0 / 3;

    // Of n(1 − ρ), the Dickey-Fuller coefficient, which a random walk keeps near 5 however long it is.
    private const double WalkCoefficient = 10;

    /// <summary>What is wrong, to follow "The series"; null if nothing is.</summary>
    public static string? Finding(Problem problem, Fit fit)
    {
        int[] steps = [.. fit.ChangePoints.Where(IsStep).Select(cut => cut.Index)];
        return Finding(problem.Standardised, steps);
    }

    /// <param name="z">The standardised series.</param>
    /// <param name="steps">The last sample before each step in the level, counted from 1.</param>
    public static string? Finding(double[] z, int[] steps)
    {
        var explained = 1 - Transforms.Detrend(z).Average(residual => residual * residual);
        var hasSlope = explained > MostExplained;
        var trend = $"has a trend: a straight line explains {100 * explained:F0}% of its variance";
        const string Walk = "wanders like a random walk";
        if (steps.Length == 0)
        {
            return hasSlope ? trend
                : Wanders(z) ? Walk
                : null;
        }

        double[] time = [.. z.Select((_, t) => (double)t)];
        var left = LessSteps(z, steps);
        var timeLeft = LessSteps(time, steps);
        var slopeLeft = LeastSquares.Slope(left, timeLeft);
        var keepsSlope = slopeLeft / LeastSquares.Slope(z, LessSteps(time, [])) > MostSlopeBetweenSteps;

        // By the Bayesian information criterion, with a place and a size for each step.
        var stepsBeatLine =
            z.Length * Math.Log((1 - explained) / MeanSquare(left)) > 2 * steps.Length * Math.Log(z.Length);
        if (hasSlope && (keepsSlope || !stepsBeatLine))
        {
            return trend;
        }

        var explainedLeft = slopeLeft * slopeLeft * MeanSquare(timeLeft) / MeanSquare(left);
        if (explainedLeft > MostExplained)
        {
            return $"has a trend: a straight line explains {100 * explainedLeft:F0}% of the variance that its steps leave";
        }

        // Each piece of a chopped walk is a walk, and the cuts were put where they make the pieces look steadiest.
        var piecesWander = DickeyFuller(left, steps) < WalkCoefficient * ((2 * steps.Length) + 1);
        return (hasSlope || Wanders(z)) && piecesWander ? Walk : null;
    }

    private static bool IsStep(ChangePoint cut) => cut.Changed?.Contains(ChangeKind.Level) == true;

    // Even white noise has a coefficient of only n, so a short series is held to a share of that.
    private static bool Wanders(double[] values) =>
        DickeyFuller(values, []) < Math.Min(WalkCoefficient, 0.05 * values.Length);

    private static double DickeyFuller(double[] centred, int[] steps)
    {
        var moves = Enumerable.Range(1, centred.Length - 1).Where(t => !steps.Contains(t));
        return 0.5 * moves.Sum(t => Math.Pow(centred[t] - centred[t - 1], 2)) / MeanSquare(centred);
    }

    private static double MeanSquare(double[] values) => values.Average(value => value * value);

    private static double[] LessSteps(double[] values, int[] steps)
    {
        int[] ends = [0, .. steps, values.Length];
        return
        [
            .. ends.Zip(ends.Skip(1), (start, end) => values[start..end])
                .SelectMany(piece =>
                {
                    var mean = piece.Average();
                    return piece.Select(value => value - mean);
                }),
        ];
    }
}
