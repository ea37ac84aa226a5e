using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Preparing;

/// <summary>
/// Rounding to a step usually acts as white noise of variance step²/12, and needs no care. But the rounding errors of a
/// clean periodic signal repeat with it. A model with lines or many coefficients then predicts them to many digits that
/// the record never had, and makes a change point of one slipped digit. Dither turns those errors into noise again.
/// </summary>
internal static class Rounding
{
    // Sparse counts and on-off signals are whole numbers by nature. A rounded signal spans several steps.
    private const double FewestStepsInADeviation = 2;

    // Rounding noise alone cannot be predicted to below its own variance. Half of that leaves room for chance.
    private const double PredictedShare = 0.5;

    // A step this fine, beside the series' deviation, is under the likelihoods' own floor.
    private const double FinestStep = 1e-5;

    // A value is on the grid if it is within this share of a step.
    private const double Tolerance = 1e-3;

    private const long Seed = 1;

    /// <summary>The step of the grid on which a standardised series lies; null if it lies on none.</summary>
    public static double? Step(double[] standardised) =>
        StepOf(standardised) is >= FinestStep and var step ? step : null;

    /// <summary>The step of a standardised series that can be predicted to well within its rounding; null for any other.</summary>
    public static double? RepeatingStep(double[] standardised)
    {
        if (Step(Array.FindAll(standardised, double.IsFinite)) is not { } step || step * FewestStepsInADeviation > 1)
        {
            return null;
        }

        var scan = new AutoregressionScan(new ArmaPrior(ArmaPrior.MostCoefficients), standardised.Length);
        scan.Fit(GapFilling.Fill(standardised), ArmaPrior.MostCoefficients);
        return scan.Variance(scan.BestOrder) < PredictedShare * step * step / 12 ? step : null;
    }

    /// <summary>Each value moved uniformly within its step. It is the same for every seed, so all runs see one series.</summary>
    public static double[] Dither(double[] values, double step)
    {
        var random = new RandomStream(Seed);
        return Array.ConvertAll(values, value => value + (step * (random.Uniform() - 0.5)));
    }

    // Euclid's algorithm, over the differences of neighbouring values.
    private static double StepOf(double[] values)
    {
        double[] sorted = [.. values.Order()];
        var step = sorted[^1] - sorted[0];
        foreach (var gap in sorted.Skip(1).Zip(sorted, (higher, lower) => higher - lower).Order())
        {
            var remainder = Math.Abs(Math.IEEERemainder(gap, step));
            while (step >= FinestStep && remainder > Math.Min(Tolerance * step, FinestStep / 2))
            {
                (step, remainder) = (remainder, Math.Abs(Math.IEEERemainder(step, remainder)));
            }
        }

        return step;
    }
}
